"""What must hold on the way to a load, and once other loads have left residual forces.

The shakedown state is where yielding ends. A check that cannot yield must also hold before that:
while each load first rises, and while the next follows it. An elastic row must hold with whatever
residual forces the shakedown rows have left by then.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import TOLERANCE, Findings
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.load_path import LoadPaths
from catalog_design.mechanics.residual import ResidualState
from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.program import ProgramBuilder, UndecidedError
from catalog_design.verify.checks.check import StructureCheck
from catalog_design.verify.solution import Part, Solution
from catalog_design.verify.states import State, brittle_findings, strength_findings

ON_THE_WAY = " (on the way)"
AFTER_YIELDING = " (after yielding)"

# Of a box with more corners than this, those of its most used checks are followed.
_CORNERS_A_BOX = 16
_MOST_SECOND_LOADS = 24
_AT_ONCE = 48

_Checks: TypeAlias = Callable[[Analysis, State], Iterator[Findings]]


@dataclass(frozen=True)
class _Instant:
    """The `factors` on the columns of an envelope, and the residual forces at that moment.

    `rest` holds the resultants of an earlier load that those columns cannot express.
    """

    envelope: Envelope
    factors: Floats
    residual: Floats
    sway: int = 0
    rest: Floats | float = 0.0

    @property
    def elastic(self) -> Floats:
        return np.asarray(self.envelope.values @ self.factors + self.rest)


class LoadPath(StructureCheck):
    is_costly = True

    def applies(self, structure: Structure) -> bool:
        return structure.model.settings.checks_whole_structure

    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        """A truss is followed in first order too, as the proof's screen of struts relies on it."""
        if not solution.is_sound:
            return
        parts = solution.parts
        yield from _Paths(solution, lambda part: part.refined).findings()
        if any(p.second_order for p in parts) and not solution.analysis.structure.has_beams:
            yield from _Paths(solution, lambda part: part.states).findings()


class _Paths:
    """Through the states that `states_of` picks from each part."""

    def __init__(self, solution: Solution, states_of: Callable[[Part], Sequence[State]]) -> None:
        self._solution, self._analysis, self._states_of = solution, solution.analysis, states_of
        self._none = ResidualState.none(solution.analysis.structure)

    def findings(self) -> Iterator[Findings]:
        left: list[_Instant] = []
        for part in self._solution.parts_of("shakedown"):
            (state,) = self._states_of(part)
            if state.residual.flow is not None:
                if state.domain.metric is None:
                    yield from self._shakedown(part, state, left)
                yield from self._elastic_rows(state, left)
        heaviest = sorted(left, key=lambda end: -self._energy(end.residual))
        for part in self._solution.parts_of("collapse"):
            yield from self._collapse(part, heaviest)

    def _shakedown(self, part: Part, state: State, left: list[_Instant]) -> Iterator[Findings]:
        """Adds to `left` the end of each first loading that yields."""
        paths = LoadPaths(self._analysis, state.domain)
        boxes = list(zip(state.envelopes, (box.sway for box in part.boxes), strict=True))
        if state is not part.states[0]:
            # The last column is the lean that yielding leaves. It grows with the load.
            boxes = [(replace(e, low=np.append(e.low[:-1], 1.0)), sway) for e, sway in boxes]
        instants: list[list[_Instant]] = []
        for envelope, sway in boxes:
            instants.append(list(self._before_yield(state, envelope)))
            for corner in self._corners(state, envelope):
                path = self._path(paths, _Instant(envelope, corner, self._none.forces, sway))
                instants[-1] += path
                left += [end for end in path[-1:] if end.residual.any()]
        for (envelope, sway), own in zip(boxes, instants, strict=True):
            earlier = [end for end in left if end.sway == sway]
            for start, corner in self._second_loads(state, envelope, earlier):
                own += self._path(paths, _Instant(envelope, corner, start.residual, sway), start)
            yield from self._worst(state, own)

    def _collapse(self, part: Part, heaviest: Sequence[_Instant]) -> Iterator[Findings]:
        """From zero, and from the first loading that leaves most behind."""
        sway, states = part.boxes[0].sway, self._states_of(part)
        start = next((end for end in heaviest if end.sway == sway), None)
        yielding = [s for s in states if s.residual.flow is not None or start is not None]
        for state in sorted(yielding, key=lambda s: -s.residual.energy)[: 2 * _CORNERS_A_BOX]:
            if state.domain.metric is not None:
                return
            paths, envelope = LoadPaths(self._analysis, state.domain), state.envelopes[0]
            instants = []
            for corner in self._corners(state, envelope):
                end = _Instant(envelope, corner, self._none.forces, sway)
                instants += self._path(paths, end)
                if start is not None:
                    instants += self._path(paths, replace(end, residual=start.residual), start)
            yield from self._worst(state, instants)

    def _elastic_rows(self, shakedown: State, left: Sequence[_Instant]) -> Iterator[Findings]:
        structure, flow = self._analysis.structure, shakedown.residual.flow
        assert flow is not None
        residuals = [shakedown.residual.forces, *(end.residual for end in left)]
        for part in self._solution.parts_of("elastic"):
            (state,) = self._states_of(part)
            pushed = [
                sway.after_yielding([flow.displacements]).leaning_forces(flow.displacements)
                for sway in part.sways
            ]
            forces = [residuals[0] + own for own in pushed if own.any()] + residuals
            envelope = state.envelopes[0].named(AFTER_YIELDING)
            factors = np.zeros((len(forces), len(envelope.low)))
            resultants = [structure.resultants_of(own) for own in forces]
            yield from self._worst_of(state, envelope, factors, resultants, strength_findings)

    def _path(
        self, paths: LoadPaths, end: _Instant, start: _Instant | None = None
    ) -> list[_Instant]:
        """To the load of `end`, from that of `start` or from none, with the residual forces that
        `end` holds at first.
        """
        factors, elastic = np.zeros(len(end.factors)), 0 * end.elastic
        if start is not None:
            static = [c.spectrum is None for c in self._analysis.structure.model.cases]
            factors[: len(static)], elastic = start.factors[: len(static)] * static, start.elastic
        rest = elastic - end.envelope.values @ factors
        return [
            _Instant(
                end.envelope,
                factors + share * (end.factors - factors),
                forces,
                end.sway,
                (1 - share) * rest,
            )
            for share, forces in paths.follow(elastic, end.elastic, end.residual)
        ]

    def _corners(self, state: State, envelope: Envelope) -> list[Floats]:
        """All of a few. Of many, those of the checks that are most used, without residual forces
        and with them.
        """
        corners = list(islice(envelope.corners(), _CORNERS_A_BOX + 1))
        if len(corners) <= _CORNERS_A_BOX and not envelope.quakes:
            return corners
        bare = state.at_a_moment(envelope, self._none)
        lists = [
            self._governing(envelope, strength_findings(self._analysis, bare)),
            self._governing(envelope, brittle_findings(self._analysis, bare)),
            self._governing(
                envelope, brittle_findings(self._analysis, replace(bare, residual=state.residual))
            ),
        ]
        ranked = sorted((rank, c.tobytes()) for own in lists for rank, c in enumerate(own))
        distinct = dict.fromkeys(corner for _, corner in ranked)
        return [np.frombuffer(corner) for corner in islice(distinct, _CORNERS_A_BOX)]

    def _governing(
        self, envelope: Envelope, findings: Iterator[Findings], above: float = 0.5
    ) -> list[Floats]:
        """The distinct corners of the checks that are used beyond a share, the most used first."""
        rated: list[tuple[float, bytes]] = []
        for found in findings:
            used = found.take(np.flatnonzero(found.utilisation > above))
            if used.element.size and (factors := used.governing_factors(envelope)) is not None:
                rated += zip(used.utilisation.tolist(), (f.tobytes() for f in factors), strict=True)
        return list(
            map(np.frombuffer, dict.fromkeys(key for _, key in sorted(rated, reverse=True)))
        )

    def _before_yield(self, state: State, envelope: Envelope) -> Iterator[_Instant]:
        """For each check that fails on elastic forces, the load in the box that takes it furthest
        while nothing has yielded. That need not lie on the way from zero to any corner.
        """
        bare, program = state.at_a_moment(envelope, self._none), None
        for found in brittle_findings(self._analysis, bare) if not envelope.quakes else ():
            for slope in found.take(np.flatnonzero(found.failing())).slopes(envelope):
                program = program or _elastic_loads(state, envelope)
                program.set_cost(-slope / np.abs(slope).max(initial=1e-300))
                if (solved := program.solve()).status == "infeasible":
                    return
                if solved.values is None:
                    raise UndecidedError.about("the loads under which nothing yields")
                yield _Instant(envelope, solved.values, self._none.forces)

    def _second_loads(
        self, state: State, envelope: Envelope, earlier: Sequence[_Instant]
    ) -> list[tuple[_Instant, Floats]]:
        """The corners at which a check would fail with the residual forces of a first loading, if
        nothing more yielded.
        """
        structure, count, found = self._analysis.structure, len(envelope.low), []
        for first in range(0, len(earlier), _AT_ONCE):
            starts = earlier[first : first + _AT_ONCE]
            residuals = [structure.resultants_of(end.residual) for end in starts]
            hull = _hull(envelope, np.zeros((len(starts), count)), residuals)
            findings = brittle_findings(self._analysis, state.at_a_moment(hull, self._none))
            for factors in self._governing(hull, findings, 1 + TOLERANCE):
                found.append((starts[int(factors[count:].argmax())], factors[:count]))
        return found[:_MOST_SECOND_LOADS]

    def _worst(self, state: State, instants: Sequence[_Instant]) -> Iterator[Findings]:
        if instants:
            structure, envelope = self._analysis.structure, instants[0].envelope.named(ON_THE_WAY)
            factors = np.array([instant.factors for instant in instants])
            left = [structure.resultants_of(each.residual) + each.rest for each in instants]
            unloaded = envelope.at(0 * envelope.low)
            yield from self._worst_of(state, unloaded, factors, left, brittle_findings)

    def _worst_of(
        self,
        state: State,
        envelope: Envelope,
        factors: Floats,
        residuals: Sequence[Floats],
        checks: _Checks,
    ) -> list[Findings]:
        """The findings of the worst of some alternatives, each of which adds its factors and its
        residual resultants to an envelope.

        Taken together they give an upper bound, which spares looking at most of them.
        """
        target = self._analysis.structure.model.settings.target_utilisation

        def bound(batch: list[int]) -> tuple[float, int, list[int]]:
            if len(batch) == 1:
                return np.inf, batch[0], batch
            hull = _hull(envelope, factors[batch], [residuals[index] for index in batch])
            found = list(checks(self._analysis, state.at_a_moment(hull, self._none)))
            worst = max(found, key=_most_used, default=None)
            if worst is None or not worst.element.size:
                return 0.0, batch[0], batch
            governing = worst.take(np.array([worst.utilisation.argmax()])).governing_factors(hull)
            which = 0 if governing is None else int(governing[0, len(envelope.low) :].argmax())
            return _most_used(worst), batch[which], batch

        everyone = list(range(len(residuals)))
        batches = [bound(everyone[at : at + _AT_ONCE]) for at in everyone[::_AT_ONCE]]
        best: tuple[float, State, list[Findings]] | None = None
        while batches:
            most, index, batch = batches.pop(
                max(range(len(batches)), key=lambda at: batches[at][0])
            )
            if best is not None and max(best[0], target * (1 + TOLERANCE)) >= most:
                break
            low, high = envelope.low + factors[index], envelope.high + factors[index]
            residual = replace(self._none, resultants=residuals[index])
            single = state.at_a_moment(replace(envelope, low=low, high=high), residual)
            found = list(checks(self._analysis, single))
            if best is None or max(map(_most_used, found), default=0.0) > best[0]:
                best = max(map(_most_used, found), default=0.0), single, found
            if best[0] > target * (1 + TOLERANCE):
                break
            if most > target * (1 + TOLERANCE) and len(batch) > 1:
                batches.append(bound([other for other in batch if other != index]))
        assert best is not None
        self._solution.further.append(best[1])
        return best[2]

    def _energy(self, forces: Floats) -> float:
        return float((forces**2 / self._analysis.stiffness).sum())


def _most_used(findings: Findings) -> float:
    return float(findings.utilisation.max(initial=0))


def _hull(envelope: Envelope, factors: Floats, residuals: Sequence[Floats]) -> Envelope:
    """With a column for each residual, and the alternatives that pair it with its factors."""
    none = np.zeros(len(residuals))
    return replace(
        envelope,
        values=np.concatenate([envelope.values, np.stack(residuals, axis=-1)], axis=-1),
        low=np.append(envelope.low, none),
        high=np.append(envelope.high, none),
        alternatives=np.hstack([factors, np.eye(len(residuals))]),
    )


def _elastic_loads(state: State, envelope: Envelope) -> WarmLp:
    """The factors in the box under which no row yields."""
    rows, builder = state.domain.take(state.domain.ductile), ProgramBuilder()
    demands = envelope.along(rows.point, rows.direction / rows.resistance[:, None])
    factors = builder.add_variables(len(envelope.low), envelope.low, envelope.high)
    builder.add_rows([(demands.values[demands.upper() > 1], factors)], upper=1.0)
    return WarmLp(builder.build())
