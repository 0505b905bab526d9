"""Models with closed-form answers, and the processes of a batch as the system sees them."""

import csv
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from openpyxl import load_workbook

from tests.front.desk import DENSITY, gable, settings, stock, tube_area

POSIX = pytest.mark.skipif(os.name == "nt", reason="needs signals")
EXAMPLES = Path(__file__).parents[2] / "examples"
# A shell's background job inherits that Ctrl-C is ignored, and the tests may be run as one.
AT_A_TERMINAL = (
    "import signal, catalog_design.cli as cli; "
    "signal.signal(signal.SIGINT, signal.default_int_handler); cli.main()"
)
# In S355 these carry 308, 418 and 610 kN of tension.
TUBES = {"60.3x5": (60.3, 5), "88.9x4.5": (88.9, 4.5), "114.3x5": (114.3, 5)}
SMALL, MEDIUM, LARGE = (10 * tube_area(*size) * 1e-6 * DENSITY for size in TUBES.values())


def ties(path, tension=300, **sheets):
    """Two 5 m bars with this tension in kN, and three tubes to choose from."""
    path.parent.mkdir(parents=True, exist_ok=True)
    usual = stock(*TUBES) | {"Settings": settings(time_limit=5000)}
    return gable(path, load=1.2 * tension, **usual | sheets)


def as_csv_folder(book, folder):
    folder.mkdir(parents=True)
    for sheet in load_workbook(book):
        with (folder / f"{sheet.title}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(sheet.values)
    return folder


def endless(path):
    """With `--method milp`, this takes the whole of its 60 s."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(EXAMPLES / "footbridge.xlsx", path)


def by_job(found):
    return {job["job"]: job for job in found["jobs"]}


def start(*arguments, cwd):
    command = [sys.executable, "-c", AT_A_TERMINAL, "batch", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return psutil.Popen(command, cwd=cwd, text=True, start_new_session=True, **pipes)


def eventually(condition):
    patience = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < patience
        time.sleep(0.05)
    return found


def solving_worker(parent):
    """The child of `parent` that has started a solver's process, if there is one."""
    with suppress(psutil.NoSuchProcess):
        return next((child for child in parent.children() if child.children()), None)


def all_ended(processes):
    def ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    return all(map(ended, processes))
