"""The beams of one or more groups, laid out for checks that treat them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats, Ints, Sparse, sparse_from
from catalog_design.codes.en1993_1_1 import beam_column
from catalog_design.mechanics.dofs import Patterns
from catalog_design.mechanics.elements.beam.lines import Placing
from catalog_design.mechanics.elements.beam.span import Span


def first_peaks(values: Floats, run: Ints, start: Ints) -> Ints:
    """Where the largest value of each run stands. `run` labels the values, `start` the runs."""
    below = values < np.maximum.reduceat(values, start)[run]
    return np.minimum.reduceat(np.arange(len(values)) + len(values) * below, start)


@dataclass(frozen=True)
class MomentRows:
    """Sums of moments, `matrix @ M`, the largest of which is a member's Cm M. Each belongs to a
    `beam` and is most like the moment at `point`; a beam's rows begin at its `start`. The columns
    are the group's `line_points`.
    """

    matrix: Sparse
    beam: Ints
    point: Ints
    start: Ints


@dataclass(frozen=True)
class Lines:
    """The sets of beams that buckle together. `point` lists positions among the group's
    `line_points`, set after set; `line` labels them, and each set begins at its `start`.
    """

    point: Ints
    line: Ints
    start: Ints
    of_beam: Ints


@dataclass(frozen=True, eq=False)
class BeamGroup:
    """Beams and points are numbered within the group; `points` gives the structure's numbers."""

    spans: Sequence[Span]
    points: Ints
    placings: Sequence[Placing]
    patterns: Patterns

    @cached_property
    def members(self) -> Ints:
        return np.array([span.index for span in self.spans])

    @cached_property
    def lengths(self) -> Floats:
        return np.array([span.length for span in self.spans])

    @cached_property
    def buckling_lengths(self) -> Floats:
        return np.array([placing.buckling_lengths for placing in self.placings])

    @cached_property
    def _partners(self) -> dict[int, Ints]:
        """The points of each set of beams that buckle together, by the first of them."""
        return {int(placing.partners[0]): placing.partners for placing in self.placings}

    @cached_property
    def line_points(self) -> Ints:
        """`points`, and then those of other groups' beams that buckle together with these."""
        others = np.setdiff1d(np.concatenate(list(self._partners.values())), self.points)
        return np.concatenate([self.points, others])

    @cached_property
    def lines(self) -> Lines:
        partners = self._partners
        number = {key: line for line, key in enumerate(partners)}
        line = np.repeat(np.arange(len(partners)), [len(own) for own in partners.values()])
        return Lines(
            point=self._among_line_points(np.concatenate(list(partners.values()))),
            line=line,
            start=np.searchsorted(line, np.arange(len(partners))),
            of_beam=np.array([number[int(placing.partners[0])] for placing in self.placings]),
        )

    def _among_line_points(self, points: Ints) -> Ints:
        order = np.argsort(self.line_points)
        return order[np.searchsorted(self.line_points, points, sorter=order)]

    @cached_property
    def point_beam(self) -> Ints:
        return np.repeat(np.arange(len(self.spans)), [len(s.points[0]) for s in self.spans])

    @cached_property
    def first(self) -> Ints:
        return np.searchsorted(self.point_beam, np.arange(len(self.spans)))

    @cached_property
    def last(self) -> Ints:
        return np.append(self.first[1:] - 1, len(self.points) - 1)

    @cached_property
    def least_cm(self) -> Floats:
        sways = [placing.sways for placing in self.placings]
        return np.where(sways, beam_column.SWAY_CM, beam_column.LEAST_CM)

    def peak(self, values: Floats) -> Floats:
        """From points to the largest in each beam."""
        return np.maximum.reduceat(values, self.first, axis=-1)

    def shear(self, resultants: Floats, areas: Floats) -> Floats:
        """(point, column), from these beams' resultants (point, 2, column) and areas."""
        moment = resultants[:, 1]
        slope = (moment[self.last] - moment[self.first]) / self.lengths[:, None]
        shear = slope[self.point_beam]
        applied, weight = self._simple_shear
        shear[:, : self.patterns.case_count] += applied + areas[self.point_beam, None] * weight
        return shear

    @cached_property
    def _simple_shear(self) -> tuple[Floats, Floats]:
        """What end moments do not explain, by point and case: of loads, and of a unit area."""
        parts = []
        for span in self.spans:
            moment = span.held_resultants(*span.points)[:, 1]
            parts.append(span.held_shear(*span.points) - (moment[-1] - moment[0]) / span.length)
        shear, patterns = np.concatenate(parts), self.patterns
        cases = np.equal.outer(patterns.case, np.arange(patterns.case_count))
        return shear * (patterns.group < 0) @ cases, shear * (patterns.group >= 0) @ cases

    @cached_property
    def moment_rows(self) -> MomentRows:
        blocks = [_moment_rows(p, cm) for p, cm in zip(self.placings, self.least_cm, strict=True)]
        beam = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        start = np.searchsorted(beam, np.arange(len(blocks)))
        ends = self._among_line_points(np.array([p.end_points for p in self.placings]))
        entries, likest = [], []
        for index, block in enumerate(blocks):
            own = np.arange(self.first[index], self.last[index] + 1)
            rows, columns = np.nonzero(block)
            points = np.append(own, ends[index])[columns]
            entries.append((block[rows, columns], start[index] + rows, points))
            # Where an end of the design member is the beam's own, it counts for that point.
            weights = block[:, :-2] + block[:, -2:] @ np.equal.outer(ends[index], own)
            likest.append(own[weights.argmax(axis=1)])
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        matrix = sparse_from(values, rows, columns, (len(beam), len(self.line_points)))
        return MomentRows(matrix, beam, np.concatenate(likest), start)


def _moment_rows(placing: Placing, least_cm: float) -> Floats:
    """Table B.3, as weights on the beam's points and then on the design member's two ends.

    The span moment is any in the middle half, or under a point load. That at midspan always
    counts, also where point loads alone leave no check point there.
    """
    shares = placing.shares
    count = len(shares)
    unit, ends = np.split(np.eye(count + 2), [count])
    ends = ends * np.array(placing.senses)[:, None]
    weights: Sequence[tuple[float, float, float]] = beam_column.END_MOMENT_WEIGHTS
    middles = np.zeros((1, count + 2))
    if placing.is_bent:
        weights = beam_column.SPAN_MOMENT_WEIGHTS
        middles = unit[(np.abs(shares - 0.5) <= 0.25 + 1e-9) | placing.loaded]
        if shares.min() < 0.5 < shares.max() and not np.isclose(shares, 0.5).any():
            order = np.argsort(shares, kind="stable")
            middle = [np.interp(0.5, shares[order], column[order]) for column in unit.T]
            middles = np.vstack([middles, middle])
    rows = [
        one * ends[near] + other * ends[far] + middle * middles
        for one, other, middle in weights
        for near, far in ((0, 1), (1, 0))
    ]
    return np.vstack([least_cm * unit, *rows])
