"""The rows of a step for the checks on whole members."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.elements.family import Elements, Family
from catalog_design.search.continuous.facets import member_ends
from catalog_design.search.continuous.findings import NEAR
from catalog_design.search.continuous.neighbours import Neighbour, Neighbours, without_jumps
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.step import StepProgram, Terms, times
from catalog_design.search.continuous.stresses import Stress
from catalog_design.search.continuous.subjects import log_utilisations, picked, subjects_of
from catalog_design.search.continuous.tangents import Effects, Tangents
from catalog_design.search.continuous.trial import Trial

_NUDGE = 1e-7
_REMEMBERED_STEPS = 4
_SAME_DIRECTION = 0.999
_SPAN_WEIGHT = 1e-6


class MemberChecks:
    """The checks on whole members in one state.

    Each depends on its own member's section and forces alone, so three differences give the
    slopes of all of them by force, and the chain rule gives those by other groups' sizes.

    A check is the worst of several, such as those of a member's two ends, and shows only one of
    them. Redistribution makes them equal, so the tangents of the last few steps are kept as well.
    """

    def __init__(self, trial: Trial, stress: Stress) -> None:
        self._trial, self._loading, self._state = trial, stress.loading, stress.state
        self._residual = stress.state.residual.resultants
        self._found = self._findings(trial.structure.parts, trial.responses, self._residual)
        self._logs = log_utilisations(self._found, trial.target)
        self.rules = {found.rule for found in self._found}
        self._keys = [key for key, log in self._logs.items() if log > NEAR]
        self._base = np.array([self._logs[key] for key in self._keys])

    def add_to(self, program: StepProgram, neighbours: Neighbours, forces: Terms) -> None:
        if not self._keys:
            return
        known = self._trial.memory.tangents.setdefault(self._loading.identity, [])
        newest = self._tangents(neighbours)
        known[:] = [newest, *known[:_REMEMBERED_STEPS]]
        for tangents in known:
            logs = tangents.at(self._state.envelopes, self._residual, self._trial.values)
            # No part of a check exceeds the whole, whatever an old tangent says.
            logs = np.minimum(logs, picked(self._logs, tangents.keys, np.full(len(logs), NEAR)))
            news = _unlike(tangents, newest) & (logs > -4 * program.move)
            logs += self._trial.corrections_of(tangents.keys)
            rows = np.flatnonzero(news | (tangents is newest))
            slopes = tangents.by_size[rows] + self._through_forces(
                tangents.effects, rows, neighbours
            )
            by_force = times(tangents.by_force[rows], forces)
            program.add_checks([(without_jumps(slopes), program.sizes), *by_force], logs[rows])

    def _through_forces(self, effects: Effects, rows: Ints, neighbours: Neighbours) -> Floats:
        taken = effects.take(rows)
        return neighbours.slopes(
            taken.of(self._state.envelopes, self._residual),
            lambda beside: taken.of(self._loading.envelopes(beside.responses), self._residual),
        )

    def _tangents(self, neighbours: Neighbours) -> Tangents:
        trial, keys, by_force = self._trial, self._keys, self._by_force()
        effects = Effects(_at_ends(trial.structure.elements, by_force), *self._governing())
        rest = self._base - effects.of(self._state.envelopes, self._residual)

        def beside(neighbour: Neighbour) -> Floats:
            parts = [part for part in trial.structure.parts if part[1] == neighbour.group]
            own = self._findings(parts, neighbour.responses, self._residual)
            linear = effects.of(self._loading.envelopes(neighbour.responses), self._residual)
            return picked(log_utilisations(own, trial.target), keys, rest + linear) - linear

        return Tangents(
            keys, by_force, effects, rest, neighbours.slopes(rest, beside), trial.values
        )

    def _governing(self) -> tuple[list[Floats], list[Bools]]:
        """For each box, the checks' worst loads, and whether it is the box that they name."""
        envelopes, row_of = self._state.envelopes, {key: row for row, key in enumerate(self._keys)}
        factors = [np.zeros((len(row_of), len(envelope.low))) for envelope in envelopes]
        names = [envelope.combination.name for envelope in envelopes]
        for found in self._found:
            rows = np.array([row_of.get(key, -1) for key in subjects_of(found)], np.intp)
            for envelope, loads, name in zip(envelopes, factors, names, strict=True):
                if name == found.combination and rows.max(initial=-1) >= 0:
                    worst = found.governing_factors(envelope)
                    loads[rows[rows >= 0]] = 0.0 if worst is None else worst[rows >= 0]
        named = np.array([key[1] for key in self._keys])
        return factors, [(named == name) | ~np.isin(named, names) for name in names]

    def _by_force(self) -> Floats:
        trial, elements = self._trial, self._trial.structure.elements
        size = max(float(np.abs(one.values).max()) for one in self._state.envelopes) or 1.0
        owner = elements.force_element
        checked = np.array([key[2] if isinstance(key[2], int) else -1 for key in self._keys])
        groups = set(trial.structure.element_group[checked].tolist())
        parts = [part for part in trial.structure.parts if part[1] in groups]
        ranks, slopes = _ranks(owner), np.zeros((len(checked), len(owner)))
        for nudged in (ranks == rank for rank in range(ranks.max() + 1)):
            change = trial.structure.resultants_of(_NUDGE * size * nudged)
            found = self._findings(parts, trial.responses, self._residual + change)
            logs = picked(log_utilisations(found, trial.target), self._keys, self._base)
            rise = without_jumps((logs - self._base) / _NUDGE)
            slopes[:, nudged] = (checked[:, None] == owner[nudged]) * rise[:, None] / size
        return slopes

    def _findings(
        self, parts: Sequence[tuple[Family, int]], responses: Responses, residual: Floats
    ) -> list[Findings]:
        design, limit_state = responses.analysis.design, self._loading.limit_state
        envelopes = self._loading.envelopes(responses)
        return [
            found
            for family, group in parts
            for found in family.member_checks(
                group, design[group], limit_state, envelopes, residual
            )
        ]


def _unlike(older: Tangents, newest: Tangents) -> Bools:
    row_of = {key: row for row, key in enumerate(newest.keys)}
    now, then = newest.by_force[[row_of.get(key, 0) for key in older.keys]], older.by_force
    lengths = np.linalg.norm(now, axis=1) * np.linalg.norm(then, axis=1)
    return np.asarray((now * then).sum(axis=1) < _SAME_DIRECTION * lengths)


def _at_ends(elements: Elements, by_force: Floats) -> Floats:
    """The same slopes by the resultants at the members' ends. Seismic magnitudes are taken point by
    point, so they are no sum of the magnitudes of an element's generalised forces.
    """
    weights = sparse.diags_array(np.repeat(np.where(member_ends(elements), 1.0, _SPAN_WEIGHT), 2))
    weighted = weights @ elements.resultants
    normal = splu(sparse.csc_array(elements.resultants.T @ weighted))
    return np.asarray(weighted @ normal.solve(by_force.T)).T


def _ranks(labels: Ints) -> Ints:
    """Each entry's position among those with its label."""
    order = np.argsort(labels, kind="stable")
    ranks = np.empty(len(labels), np.intp)
    ranks[order] = np.arange(len(labels)) - np.searchsorted(labels[order], labels[order])
    return ranks
