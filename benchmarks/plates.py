"""A plate's accuracy against a much finer drawing of it, and the cost of more rings.

Run from the repository's root: python -m benchmarks.plates
"""

import time

import numpy as np

from catalog_design.report.results.plates import plate_deflections
from tests.builders import checked
from tests.plates.builders import M0, paper_plate, plate, shakedown_multiplier

PLATES = {
    "hinged": ((0, 1), (20,), "hinged"),
    "clamped": ((0, 1), (20,), "clamped"),
    "hinged, with a hole of 0.1 m": ((0.1, 1), (20,), "hinged"),
    "hinged, 40 mm inside 0.3 m and 20 mm outside": ((0, 0.3, 1), (40, 20), "hinged"),
    "clamped, 15 mm inside 0.7 m and 30 mm outside": ((0, 0.7, 1), (15, 30), "clamped"),
}


def drawn(radii, thickness, edge, parts, factor):
    steps = np.arange((len(radii) - 1) * parts + 1) / parts
    finer = np.interp(steps, np.arange(len(radii)), radii)
    return plate(finer, np.repeat(thickness, parts), factor * M0, outer_edge=edge)


def accuracy():
    print("plate | collapse multiplier | with 400 times the rings | residual deflection, error")
    for name, shape in PLATES.items():
        coarse, fine = (shakedown_multiplier(drawn(*shape, parts, 1)) for parts in (1, 400))
        left = [
            np.abs(plate_deflections(checked(drawn(*shape, parts, 0.9 * fine))).residual).max()
            for parts in (1, 400)
        ]
        print(f"{name} | {coarse:.4f} | {fine:.4f} | {left[0] / left[1] - 1:+.1%}")


def scaling():
    print("rings | processor time to assemble and verify [s] | over the row before")
    last = np.nan
    for parts in (1, 10, 100, 1000):
        model = paper_plate([33.2, 32.9, 32.0, 30.9, 29.3, 27.3], parts, radius=None)
        seconds = min(_seconds(model) for _ in range(3))
        print(f"{6 * parts} | {seconds:.3f} | {seconds / last:.1f}")
        last = seconds


def _seconds(model):
    start = time.process_time()
    checked(model)
    return time.process_time() - start


if __name__ == "__main__":
    accuracy()
    scaling()
