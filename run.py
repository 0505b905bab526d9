"""Run catalog-design or its tests from a checkout, with nothing installed but Python.

    python run.py optimize examples/footbridge.xlsx    any command of catalog-design
    python run.py test [PYTEST OPTIONS]                the tests
    python run.py lint                                 style, types and layers

The first use makes the folder .venv, and installs there the versions in requirements.lock.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
LOCK = ROOT / "requirements.lock"
VENV = Path(os.environ.get("CATALOG_DESIGN_VENV") or ROOT / ".venv").absolute()
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"catalog-design needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    if arguments == ["lint"]:
        return lint()
    set_up(["cluster"] if any(a.startswith("--scheduler") for a in arguments) else [])
    return hand_over([PYTHON, "-P", "-m", "catalog_design", *arguments])


def test(options):
    set_up(["test"])
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    os.chdir(ROOT)
    return hand_over([PYTHON, "-m", "pytest", *(options or ["-n", "2", "--dist", "worksteal"])])


def lint():
    """Every tool runs, so that one run shows all that is wrong."""
    set_up(["test", "lint"])
    tools = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    statuses = [subprocess.call([SCRIPTS / tool, *options], cwd=ROOT) for tool, *options in tools]
    return int(any(statuses))


def set_up(extras):
    """Install the project and these extras, unless that was done for the same requirements."""
    wanted = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest, stamp = hashlib.sha256(wanted).hexdigest(), VENV / "installed.txt"
    done = stamp.read_text().split() if stamp.exists() and PYTHON.exists() else []
    done = done if digest in done else []
    if {digest, *extras} <= set(done):
        return
    print(f"Setting up {VENV}, which takes a minute or two.", file=sys.stderr, flush=True)
    if not (PYTHON.exists() and any(SCRIPTS.glob("pip*"))):
        require([sys.executable, "-m", "venv", VENV])
    project = f".[{','.join(extras)}]" if extras else "."
    require([PYTHON, "-m", "pip", "install", "--quiet", "-c", LOCK.name, "-e", project])
    stamp.write_text(" ".join({digest, *extras, *done}))


def require(command):
    # Standard output is kept for the program, whose JSON a script may be reading.
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"Setting up failed. Run this again, or delete {VENV} to start afresh.")


def hand_over(command):
    """Ctrl-C is the program's to handle: it keeps the best design found so far."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
