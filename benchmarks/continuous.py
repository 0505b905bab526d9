"""The continuous optima of the six-storey frames: `python benchmarks/continuous.py [NAME ...]`."""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.continuous import size_continuously
from catalog_design.search.outcome import SearchOptions
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.plasticity import dissipation
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import verify
from catalog_design.workbook import read_model

EXAMPLES = Path(__file__).parents[1] / "examples"
NAMES = ("six_storey", "six_storey_limited", "six_storey_braced", "six_storey_braced_limited")
COLUMNS = (
    "Workbook",
    "Volume [m3]",
    "First period [s]",
    "Dissipation C2, C3 [kJ]",
    "Least-energy sway [mm]",
    "Nearest catalog [m3]",
    "CPU [s]",
)


def top_sways(verdict: Verdict, displacements: np.ndarray) -> float:
    """The largest at the top floor, in mm."""
    dofs = verdict.structure.dofs
    top = np.flatnonzero(dofs.positions[:, 1] == dofs.positions[:, 1].max())
    return 1e3 * float(np.abs(displacements[[dofs.index(node, "x") for node in top]]).max())


def residual_sway(verdict: Verdict) -> float:
    """Of the least-energy states under G + 0.85 EU, in the worse sense."""
    structure = verdict.structure
    factors = tuple({"G": 1.0, "EU": 0.85}.get(case.name, 0.0) for case in structure.model.cases)
    row = replace(structure.model.combinations[-1], factors=factors)
    states = verify(structure, verdict.design, structure.boxes([row])).states
    flows = [state.residual.flow for state in states if state.residual.flow is not None]
    return max((top_sways(verdict, flow.displacements) for flow in flows), default=0.0)


def figures(name: str) -> tuple[str, ...]:
    structure, began = assemble(read_model(EXAMPLES / f"{name}.xlsx")), time.process_time()
    outcome = size_continuously(structure, SearchOptions(), Deadline())
    seconds, verdict, nearest = (
        time.process_time() - began,
        outcome.verdict,
        outcome.nearest_catalog,
    )
    if verdict is None:
        raise SystemExit(f"{name}: {' '.join(outcome.advice)}")
    work = [sum(dissipation(s) for s in verdict.states if s.name == row) for row in ("C2", "C3")]
    return (
        name,
        f"{structure.volume(verdict.design):.4f}",
        f"{verdict.periods[0]:.2f}",
        ", ".join(f"{joules / 1e3:.2f}" for joules in work),
        f"{residual_sway(verdict):.1f}",
        "none" if nearest is None else f"{structure.volume(nearest.design):.3f}",
        f"{seconds:.0f}",
    )


def main() -> None:
    print("|", " | ".join(COLUMNS), "|\n" + "|---" * len(COLUMNS) + "|")
    with threadpool_limits(1):
        for name in sys.argv[1:] or NAMES:
            print("|", " | ".join(figures(name)), "|", flush=True)


if __name__ == "__main__":
    main()
