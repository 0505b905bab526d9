"""What only a real process shows: imports, encodings, the terminal and Ctrl-C."""

import os
import signal
import subprocess
import sys

import pytest

import catalog_design
from tests.builders import EXAMPLES
from tests.front.desk import gable, strict_json, text_of

POSIX = pytest.mark.skipif(os.name == "nt", reason="needs signals and a pseudo-terminal")
PROGRAM = [sys.executable, "-m", "catalog_design"]


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout, {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [("--help", "optimize"), ("--version", catalog_design.__version__), ("optimize -h", "gap")],
)
def test_help_and_version_leave_the_numerical_stack_alone(arguments, shown):
    printed, modules = imported_by("-m", "catalog_design", *arguments.split())
    assert shown in printed and "typer" in modules
    assert not modules & {"numpy", "scipy", "pandas", "openpyxl", "matplotlib"}


def test_a_truss_needs_matplotlib_only_for_its_report_and_pandas_never(tmp_path):
    script = (
        "import sys, catalog_design; result = catalog_design.optimize(sys.argv[1]);"
        "print(result.to_dict()['status'], 'matplotlib' in sys.modules); result.write_report()"
    )
    printed, modules = imported_by("-c", script, gable(tmp_path / "m.xlsx"))
    assert printed.split() == ["optimal", "False"]
    assert "matplotlib" in modules and "pandas" not in modules


def test_a_windows_console_survives_any_name(tmp_path):
    model = gable(tmp_path / "Žąsų tiltas.xlsx", 300, names=("1", "верх 桁", "G", "ULS"))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*PROGRAM, "check", model], capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (0, b"")
    assert "???? ?" in done.stdout.decode("cp1252")


def test_what_a_solver_prints_stays_out_of_the_json(tmp_path):
    script = (
        "import atexit, os; from catalog_design.cli import main;"
        "atexit.register(os.write, 1, b'chatter'); main()"
    )
    command = [sys.executable, "-c", script, "check", tmp_path / "missing.xlsx", "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, strict_json(done.stdout)["status"]) == (2, "error")
    assert "chatter" in done.stderr


@POSIX
def test_ctrl_c_keeps_the_best_design_that_the_progress_line_has_shown(tmp_path):
    import pty

    screen, terminal = pty.openpty()
    report = tmp_path / "r.xlsx"
    options = ["--json", "--time-limit", "300", "--gap", "0", "-o", report]
    with subprocess.Popen(
        [*PROGRAM, "optimize", EXAMPLES / "two_hundred_bar.xlsx", *options],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100"},
        # A test run in the background would otherwise hand down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            os.close(terminal)
            shown = b""
            while b"gap " not in shown:
                shown += os.read(screen, 4096)
            child.send_signal(signal.SIGINT)
            child.send_signal(signal.SIGINT)
            printed, _ = child.communicate(timeout=120)
        finally:
            child.kill()
            os.close(screen)
    found = strict_json(printed)
    assert (child.returncode, found["status"], found["interrupted"]) == (0, "feasible", True)
    # A design of 12474.8 kg is known to pass, so no true bound lies above it.
    assert 0 < found["bound"] <= min(found["mass_kg"], 12474.8)
    assert "Interrupted" in text_of(report, "Summary")
    assert catalog_design.check(report).passed
