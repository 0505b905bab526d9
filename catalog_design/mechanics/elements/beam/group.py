"""The beams of one or more groups, laid out for checks that treat them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse
from catalog_design.codes import beam_column
from catalog_design.mechanics.dofs import Patterns
from catalog_design.mechanics.elements.beam.span import Span


def first_peaks(values: Floats, run: Ints, start: Ints) -> Ints:
    """Where the largest value of each run stands. `run` labels the values, `start` the runs."""
    below = values < np.maximum.reduceat(values, start)[run]
    return np.minimum.reduceat(np.arange(len(values)) + len(values) * below, start)


@dataclass(frozen=True)
class MomentRows:
    """Sums of moments, `matrix @ M`, the largest of which is a member's Cm M. Each belongs to a
    `beam` and is most like the moment at `point`; a beam's rows begin at its `start`.
    """

    matrix: Sparse
    beam: Ints
    point: Ints
    start: Ints


@dataclass(frozen=True, eq=False)
class BeamGroup:
    """Beams and points are numbered within the group; `points` gives the structure's numbers."""

    spans: Sequence[Span]
    points: Ints
    sways: Bools
    patterns: Patterns

    @cached_property
    def members(self) -> Ints:
        return np.array([span.index for span in self.spans])

    @cached_property
    def lengths(self) -> Floats:
        return np.array([span.length for span in self.spans])

    @cached_property
    def buckling_lengths(self) -> Floats:
        factors = [(s.member.buckling_factor_y, s.member.buckling_factor_z) for s in self.spans]
        return np.asarray(self.lengths[:, None] * factors)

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
        return np.where(self.sways, beam_column.SWAY_CM, beam_column.LEAST_CM)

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
        blocks = [_moment_rows(s, cm) for s, cm in zip(self.spans, self.least_cm, strict=True)]
        beam = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        return MomentRows(
            matrix=sparse.block_diag([sparse.csr_array(block) for block in blocks], format="csr"),
            beam=beam,
            point=np.concatenate([block.argmax(axis=1) for block in blocks]) + self.first[beam],
            start=np.searchsorted(beam, np.arange(len(blocks))),
        )


def _moment_rows(span: Span, least_cm: float) -> Floats:
    """Table B.3. The span moment is any in the middle half, or under a point load. That at midspan
    always counts, also where point loads alone leave no check point there.
    """
    places = span.points[0]
    unit = np.eye(len(places))
    inner = np.abs(places / span.length - 0.5) <= 0.25 + 1e-9
    inner |= np.isin(places, span.stops[1:-1])
    weights: Sequence[tuple[float, float, float]] = beam_column.END_MOMENT_WEIGHTS
    middles = np.zeros((1, len(places)))
    if span.is_bent:
        weights, middles = beam_column.SPAN_MOMENT_WEIGHTS, unit[inner]
        if not np.isclose(places, span.length / 2).any():
            middles = np.vstack([middles, [np.interp(span.length / 2, places, u) for u in unit]])
    rows = [
        one * unit[near] + other * unit[far] + middle * middles
        for one, other, middle in weights
        for near, far in ((0, -1), (-1, 0))
    ]
    return np.vstack([least_cm * unit, *rows])
