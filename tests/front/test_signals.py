"""Signals to a real process: at its start, and once it has a design."""

import os
import signal
import subprocess
import sys

import pytest

import catalog_design
from tests.builders import EXAMPLES
from tests.front.desk import gable, strict_json, text_of

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs signals and a pseudo-terminal")
# A test run in the background or under nohup would hand down ignored signals.
PRELUDE = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
"""
MAIN = "\nfrom catalog_design.cli import main; main()"


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_saves_the_best_design_even_if_the_terminal_has_gone(tmp_path, name):
    import pty

    screen, terminal = pty.openpty()
    report = tmp_path / "r.xlsx"
    options = ["--time-limit", "300", "--gap", "0", "-o", report]
    command = [sys.executable, "-c", PRELUDE + MAIN, "optimize", EXAMPLES / "two_hundred_bar.xlsx"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    pipes = {"stdout": terminal, "stderr": terminal}
    with subprocess.Popen([*command, *options], env=environment, **pipes) as child:
        try:
            os.close(terminal)
            shown = b""
            while b"gap " not in shown:
                shown += os.read(screen, 4096)
            os.close(screen)
            child.send_signal(getattr(signal, name))
            assert child.wait(120) == 0
        finally:
            child.kill()
    assert "Interrupted" in text_of(report, "Summary") and catalog_design.check(report).passed


@pytest.mark.parametrize(
    ("moment", "act"),
    [
        ("typer", "signal.raise_signal(signal.SIGINT)"),
        ("scipy.linalg", "signal.raise_signal(signal.SIGTERM)"),
        ("m.xlsx", "weakref.finalize(set(), signal.raise_signal, signal.SIGINT)"),
    ],
)
def test_a_signal_before_the_search_ends_without_a_traceback(tmp_path, moment, act):
    """The model takes its time to be read, so that the run cannot end first."""
    script = f"""
import time, weakref
def hook(event, arguments):
    if event in ("import", "open") and str(arguments[0]).endswith("{moment}"):
        {act}
    while event == "open" and str(arguments[0]).endswith("m.xlsx"):
        time.sleep(0.01)
sys.addaudithook(hook)
"""
    command = [
        sys.executable,
        "-c",
        PRELUDE + script + MAIN,
        "optimize",
        gable(tmp_path / "m.xlsx"),
    ]
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (1, "Interrupted before there was a result.\n")
    assert strict_json(done.stdout)["interrupted"]
