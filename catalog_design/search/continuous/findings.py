"""The rows of a step for checks that are differenced as a whole."""

from collections.abc import Callable, Iterable

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Findings
from catalog_design.search.continuous.neighbours import (
    Neighbour,
    Neighbours,
    without_jumps,
)
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.step import StepProgram
from catalog_design.search.continuous.subjects import log_utilisations, picked
from catalog_design.search.continuous.trial import Trial

# The logarithm of the least utilisation that a step is thought able to bring to its limit.
NEAR = -1.0


def add_findings(
    program: StepProgram,
    trial: Trial,
    neighbours: Neighbours,
    findings: Callable[[Responses], Iterable[Findings]],
    exact: bool = False,
) -> None:
    logs = log_utilisations(findings(trial.responses), trial.target)
    keys = [key for key, log in logs.items() if log > NEAR]
    base = np.array([logs[key] for key in keys])

    def beside(neighbour: Neighbour) -> Floats:
        return picked(log_utilisations(findings(neighbour.responses), trial.target), keys, base)

    program.add_checks(
        [(without_jumps(neighbours.slopes(base, beside)), program.sizes)], base, exact
    )
