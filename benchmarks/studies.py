"""The figures of docs/analysis.md, and the six-storey frames of docs/validation.md.

    python -m benchmarks.studies cases
    python -m benchmarks.studies frames [--designs FOLDER] [--picture FILE.png]

`cases` times the shakedown multiplier under 20 variable cases against 2. `frames` sizes the four
six-storey frames, or reads their sections from workbooks of the same names in FOLDER, and prints
what Tables 1 and 2 of Benfratello et al. show.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Case, Combination, NodeLoad
from catalog_design.report.figures.studies import draw_bree
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.bree import bree_diagram, bree_plane
from catalog_design.studies.corners import resultants
from catalog_design.studies.cycles import run_cycles
from catalog_design.studies.left_behind import residual_displacements, with_every_span
from catalog_design.studies.loading import unlimited
from catalog_design.studies.multipliers import elastic_limit
from catalog_design.studies.reserves import shakedown_loading, shakedown_multiplier
from catalog_design.workbook import read_model

EXAMPLES = Path(__file__).parents[1] / "examples"
FRAMES = ("six_storey", "six_storey_limited", "six_storey_braced", "six_storey_braced_limited")
# The row, and the shares of its constant and its cyclic load. The paper takes all of C2, but the
# braced frame is a mechanism there, and its residual displacements are then undetermined.
ACTIONS = {"earthquake": ("C3", (1.0, 0.85)), "wind": ("C2", (0.99, 0.99))}
TOP = "n1_6"
LONG_BEAMS = [f"member b0_{floor}, y" for floor in range(1, 6)]


def with_cases(count):
    """The regular frame with 20 nodal loads, dealt out to `count` variable cases."""
    model = read_model(EXAMPLES / "regular_frame_3x4.xlsx")
    free = [index for index, node in enumerate(model.nodes) if not node.held]
    places = [(node, "y") for node in free] + [(node, "x") for node in free[:: len(free) // 4]]
    loads = [NodeLoad(i % count, *place, 1e3) for i, place in enumerate(places[-20:])]
    return replace(
        model,
        cases=tuple(Case(f"Q{index}", 0.0, 1.0) for index in range(count)),
        loads=tuple(loads),
        combinations=(Combination("ULS", "shakedown", (1.0,) * count),),
    )


def time_cases():
    seconds = {}
    for count in (2, 20):
        model = with_cases(count)
        structure, design, runs = assemble(model), model.named_design(), []
        for _ in range(7):
            start = time.process_time()
            elastic = elastic_limit(structure, design, shakedown_loading(structure)).value
            found = shakedown_multiplier(structure, design, elastic)
            runs.append(time.process_time() - start)
        seconds[count] = min(runs)
        print(f"{count} cases: {found.value:.5g} ({found.governs}), {min(runs):.3f} s of CPU")
    print(f"20 cases take {seconds[20] / seconds[2]:.2f} times as long as 2")


def designed(name, folder):
    model = read_model((folder or EXAMPLES) / f"{name}.xlsx")
    structure = assemble(model)
    if folder is None:
        design = search(structure, SearchOptions(), Deadline(600)).verdict.design
    else:
        design = model.named_design()
    # As in the paper, keeping members elastic is a rule of design: loaded further, they yield.
    ductile = replace(model, groups=tuple(replace(group, plastic=True) for group in model.groups))
    return Analysis(with_every_span(unlimited(assemble(ductile))), design)


def row_box(analysis, name):
    return next(box for box in analysis.structure.boxes() if box.combination.name == name)


def cycled(analysis, box, shares):
    """The constant load, then the cyclic one back and forth."""
    middle, half = shares[0] * (box.high + box.low) / 2, shares[1] * (box.high - box.low) / 2
    steps = [middle + sense * half for sense in (0, 1, 0, -1)]
    loads = [resultants(analysis, replace(box, low=step, high=step)) for step in steps]
    rows = analysis.structure.domain(analysis.design, [analysis.envelope(box)])
    return run_cycles(analysis, rows.take(rows.ductile), loads, range(3, 1001), Deadline())


def residual_line(analysis, box, shares):
    """After the first loading, as in the paper; then what each steady cycle adds."""
    cycles = cycled(analysis, box, shares)
    instants = [cycles.ends[1], cycles.ends[-5], cycles.ends[-1]]
    labels, values = residual_displacements(analysis.structure, instants)
    wanted = [labels.index(label) for label in (f"node {TOP}, x", *LONG_BEAMS)]
    first, drift = 1e3 * np.abs(values[0, wanted]), 1e3 * np.abs(values[2] - values[1]).max()
    return [*(f"{value:.1f}" for value in first), cycles.behaviour, f"{drift:.2f}"]


def band_line(bree):
    """At the design's constant load: the cyclic load at which each region ends."""
    levels = np.arange(0, 1.01 * bree.boundaries.points[2, :, 1].max(), 0.002)
    regions = np.array([bree.region(1.0, level) for level in levels])
    ends = (
        levels[regions == name] for name in ("shakedown", "alternating plasticity", "ratcheting")
    )
    return [f"{own.max():.2f}" if own.size else "none" for own in ends]


def compare_frames(folder, picture):
    figure = Figure(figsize=(13, 7), layout="constrained")
    panels = figure.subplots(2, 4)
    residuals, bands = [], []
    for column, name in enumerate(FRAMES):
        analysis = designed(name, folder)
        structure = analysis.structure
        top = structure.dofs.index(structure.dofs.nodes.index(TOP), "x")
        sway = analysis.envelope(row_box(analysis, "C1"), "displacements").swing()[top]
        lead = [name, f"{structure.volume(analysis.design):.2f}", f"{1e3 * sway:.1f}"]
        for axes, (action, (row, shares)) in zip(panels[:, column], ACTIONS.items(), strict=True):
            box = row_box(analysis, row)
            residuals.append([*lead, action, *residual_line(analysis, box, shares)])
            bree = bree_diagram(analysis, bree_plane([box]), Deadline())
            bands.append([name, action, *band_line(bree), bree.region(1.0, 1.0)])
            entries = draw_bree(axes, bree)
            axes.set_title(f"{name}\n{action}", fontsize=10)
    for table in (residuals, bands):
        print("\n".join(f"| {' | '.join(line)} |" for line in table), end="\n\n")
    if picture is not None:
        entries[-1].set_label("design point")
        figure.legend(handles=entries, loc="outside lower center", ncols=6, frameon=False)
        figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=("cases", "frames"))
    parser.add_argument("--designs", type=Path)
    parser.add_argument("--picture", type=Path)
    arguments = parser.parse_args()
    if arguments.part == "cases":
        time_cases()
    else:
        compare_frames(arguments.designs, arguments.picture)
