"""Forty small models on two workers against one, with one thread per job in both runs.

python benchmarks/batch.py
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from openpyxl import load_workbook

EXAMPLE = Path(__file__).parents[1] / "examples" / "nine_bar_elastic.xlsx"
MODELS = 40


def write_models(folder):
    """The example under 61 % to 100 % of its loads."""
    folder.mkdir()
    for number in range(MODELS):
        book = load_workbook(EXAMPLE)
        for header, *cells in book["Loads"].columns:
            for cell in cells if header.value.startswith("F") else ():
                cell.value = cell.value and cell.value * (1 - number / 100)
        book.save(folder / f"truss {number:02}.xlsx")


def timed_batch(models, workers):
    """The whole command, from Python's start to the summary."""
    command = [sys.executable, "-m", "catalog_design", "batch", models, "--json", "--threads", "1"]
    options = ["--jobs", str(workers), "-o", models.with_name(f"results {workers}")]
    started = time.perf_counter()
    done = subprocess.run([*command, *options], capture_output=True, check=True)
    return time.perf_counter() - started, json.loads(done.stdout)["jobs"]


def main():
    with tempfile.TemporaryDirectory() as folder:
        write_models(models := Path(folder) / "models")
        (one, alone), (two, paired) = (timed_batch(models, workers) for workers in (1, 2))
    # A job that ran into its time limit would take as long on any number of workers.
    proved = all(job["status"] == "optimal" for job in alone + paired)
    pairs = zip(alone, paired, strict=True)
    if not (proved and all(math.isclose(a["mass_kg"], b["mass_kg"]) for a, b in pairs)):
        sys.exit("The two runs did not prove the same designs, so their times do not compare.")
    print(f"{len(alone)} models: {one:.1f} s on one worker, {two:.1f} s on two")
    print(f"ratio {two / one:.2f}")


if __name__ == "__main__":
    main()
