"""The rows of a step for checks that are known by their findings alone."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.elements.family import Family
from catalog_design.search.continuous.neighbours import (
    Neighbour,
    Neighbours,
    without_jumps,
)
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.step import StepProgram, Terms, times
from catalog_design.search.continuous.stresses import Stress
from catalog_design.search.continuous.subjects import Subject, log_utilisations, picked
from catalog_design.search.continuous.trial import Trial

# The logarithm of the least utilisation that a step is thought able to bring to its limit.
_NEAR = -1.0
_NUDGE = 1e-7


def add_findings(
    program: StepProgram,
    trial: Trial,
    neighbours: Neighbours,
    findings: Callable[[Responses], Iterable[Findings]],
    exact: bool = False,
) -> None:
    """Checks that are differenced as a whole."""
    logs = log_utilisations(findings(trial.responses), trial.target)
    keys = [key for key, log in logs.items() if log > _NEAR]
    base = np.array([logs[key] for key in keys])

    def beside(neighbour: Neighbour) -> Floats:
        return picked(log_utilisations(findings(neighbour.responses), trial.target), keys, base)

    program.add_checks(
        [(without_jumps(neighbours.slopes(base, beside)), program.sizes)], base, exact
    )


class MemberChecks:
    """The checks on whole members in one state.

    Each depends on its own member's section and forces alone, so three differences give the
    slopes of all of them by force, and the chain rule gives those by other groups' sizes.
    """

    def __init__(self, trial: Trial, stress: Stress) -> None:
        self._trial, self._loading = trial, stress.loading
        self._residual = stress.state.residual.resultants
        logs = self._logs(trial.structure.parts, trial.responses, self._residual)
        self.rules = {key[0] for key in logs}
        self._keys = [key for key, log in logs.items() if log > _NEAR]
        self._base = np.array([logs[key] for key in self._keys])

    def add_to(self, program: StepProgram, neighbours: Neighbours, forces: Terms) -> None:
        if not self._keys:
            return
        trial, by_force = self._trial, self._by_force()
        names = [one.combination.name for one in self._loading.envelopes(trial.responses)]
        applies = [[key[1] == name or key[1] not in names for key in self._keys] for name in names]

        def linear(responses: Responses) -> Floats:
            envelopes = self._loading.forces(responses)
            peaks = [
                envelope.map(lambda values: by_force @ values).upper() for envelope in envelopes
            ]
            return np.asarray(np.where(applies, peaks, -np.inf).max(axis=0))

        offset = self._base - linear(trial.responses)

        def beside(neighbour: Neighbour) -> Floats:
            parts = [part for part in trial.structure.parts if part[1] == neighbour.group]
            own = self._logs(parts, neighbour.responses, self._residual)
            return picked(own, self._keys, offset + linear(neighbour.responses))

        slopes = without_jumps(neighbours.slopes(self._base, beside))
        program.add_checks([(slopes, program.sizes), *times(by_force, forces)], self._base)

    def _by_force(self) -> Floats:
        trial, elements = self._trial, self._trial.structure.elements
        envelopes = self._loading.forces(trial.responses)
        size = max(float(np.abs(envelope.values).max()) for envelope in envelopes) or 1.0
        owner = elements.force_element
        checked = np.array([key[2] if isinstance(key[2], int) else -1 for key in self._keys])
        groups = set(trial.structure.element_group[checked].tolist())
        parts = [part for part in trial.structure.parts if part[1] in groups]
        ranks, slopes = _ranks(owner), np.zeros((len(checked), len(owner)))
        for nudged in (ranks == rank for rank in range(ranks.max() + 1)):
            change = (elements.resultants @ (_NUDGE * size * nudged)).reshape(-1, 2)
            logs = self._logs(parts, trial.responses, self._residual + change)
            rise = without_jumps((picked(logs, self._keys, self._base) - self._base) / _NUDGE)
            slopes[:, nudged] = (checked[:, None] == owner[nudged]) * rise[:, None] / size
        return slopes

    def _logs(
        self, parts: Sequence[tuple[Family, int]], responses: Responses, residual: Floats
    ) -> dict[Subject, float]:
        design, limit_state = responses.analysis.design, self._loading.limit_state
        envelopes = self._loading.envelopes(responses)
        findings = (
            found
            for family, group in parts
            for found in family.member_checks(
                group, design[group], limit_state, envelopes, residual
            )
        )
        return log_utilisations(findings, self._trial.target)


def _ranks(labels: Ints) -> Ints:
    """Each entry's position among those with its label."""
    order = np.argsort(labels, kind="stable")
    ranks = np.empty(len(labels), np.intp)
    ranks[order] = np.arange(len(labels)) - np.searchsorted(labels[order], labels[order])
    return ranks
