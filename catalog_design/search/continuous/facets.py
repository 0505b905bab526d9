"""The conditions on cross-sections that a step may reach, linearised at frozen residual forces."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.conditions import Conditions
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.elements.family import Elements
from catalog_design.search.continuous.neighbours import Neighbour, Neighbours, without_jumps
from catalog_design.search.continuous.stresses import Stress
from catalog_design.search.continuous.trial import Trial

_MOST_PER_POINT = 4
_CLOSE, _SPACING = 0.1, 5
# A resistance this far below the others of its point stands for none at all.
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Facets:
    """A row reads excess + slopes @ size changes + normal @ residual changes <= 0.

    It is in units of its resistance, so that a multiple of `normal` is a plastic strain whose work
    is that multiple. The normal changes with the sizes by `turns` (row, 2, variable) and, on a
    curved domain, by `bend` times bend @ residual changes. `rule` counts in the domain's rules, and
    `box` in the loading's boxes.
    """

    point: Ints
    rule: Ints
    box: Ints
    ductile: Bools
    excess: Floats
    normal: Floats
    slopes: Floats
    turns: Floats
    bend: Floats

    @classmethod
    def join(cls, parts: Sequence["Facets"]) -> "Facets":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def take(self, rows: Ints | Bools) -> "Facets":
        return Facets(*(getattr(self, field.name)[rows] for field in fields(self)))


def near_facets(
    trial: Trial, neighbours: Neighbours, stress: Stress, reach: float, fan: Sequence[float]
) -> Facets:
    """The rows within `reach` of their limit. A curved one gives a tangent for each angle of the
    `fan`, measured from where it is loaded.
    """
    domains = _Domains(trial, stress)
    parts = [
        _BoxFacets(trial, stress, domains, box, reach, angle).linearised(neighbours)
        for box in range(len(stress.loading.boxes))
        for angle in (fan if stress.state.domain.metric is not None else [0.0])
    ]
    return Facets.join(parts)


class _Domains:
    """The neighbours' domains. Only the rows of the group that changed are built anew."""

    def __init__(self, trial: Trial, stress: Stress) -> None:
        structure, self._stress = trial.structure, stress
        point_group = structure.element_group[structure.elements.point_element]
        self._group = point_group[stress.state.domain.point]
        self._families = structure.families
        self._known: dict[Neighbour, tuple[Ints, Domain]] = {}

    def rows(self, neighbour: Neighbour, rows: Ints) -> Domain:
        base = self._stress.state.domain.take(rows)
        changed = self._group[rows] == neighbour.group
        if not changed.any():
            return base
        own, domain = self._own(neighbour)
        if len(own) == len(domain.point):
            positions = np.searchsorted(own, rows[changed])
            base.direction[changed] = domain.direction[positions]
            base.resistance[changed] = domain.resistance[positions]
        return base

    def _own(self, neighbour: Neighbour) -> tuple[Ints, Domain]:
        if neighbour not in self._known:
            group, whole = neighbour.group, self._stress.loading.classifying(neighbour.responses)
            families = [family for family in self._families if group in family.groups]
            domain = Domain.join([f.domain(group, neighbour.section, whole) for f in families])
            self._known[neighbour] = np.flatnonzero(self._group == group), domain
        return self._known[neighbour]


class _BoxFacets:
    def __init__(
        self, trial: Trial, stress: Stress, domains: _Domains, box: int, reach: float, angle: float
    ) -> None:
        self._stress, self._domains, self._box = stress, domains, box
        self._residual = stress.state.residual.resultants
        self._target = trial.target
        domain = stress.state.domain
        every = Conditions.over(domain, [stress.state.envelopes[box]])
        rows, capacity = every.rows, capacities(every.rows, trial.structure.point_count)
        unit = np.where(rows.resistance > _NEGLIGIBLE * capacity, rows.resistance, capacity)
        excess = (every.utilisation(self._residual) - self._target) * rows.resistance / capacity
        near = _nearest(excess, rows.point, reach, trial.structure.elements)
        corners = len(excess) // len(domain.point)
        self._rows, position = np.unique(near // corners, return_inverse=True)
        self._picked = position * corners + near % corners
        self._unit = unit[near]
        self._base = Conditions(every.rows.take(near), every.elastic[near])
        self._tangents = _rotated(self._base, self._residual, angle)

    def linearised(self, neighbours: Neighbours) -> Facets:
        rows, base = self._base.rows, self._measures(self._base)
        slopes = neighbours.slopes(base.ravel(), self._beside).reshape(*base.shape, len(neighbours))
        turns = slopes[:, 1:]
        scale = np.abs(base[:, 1:]).max(axis=1, initial=0)[:, None, None]
        return Facets(
            point=rows.point,
            rule=rows.rule,
            box=np.full(len(rows.point), self._box),
            ductile=rows.ductile & (self._stress.kind != "absent"),
            excess=base[:, 0],
            normal=self._tangents / self._unit[:, None],
            slopes=without_jumps(slopes[:, 0]),
            turns=without_jumps(turns / scale) * scale,
            bend=self._bend(),
        )

    def _beside(self, neighbour: Neighbour) -> Floats:
        envelope = self._stress.loading.envelopes(neighbour.responses)[self._box]
        every = Conditions.over(self._domains.rows(neighbour, self._rows), [envelope])
        picked = replace(
            every, rows=every.rows.take(self._picked), elastic=every.elastic[self._picked]
        )
        return self._measures(picked).ravel()

    def _measures(self, conditions: Conditions) -> Floats:
        """By row: the excess, then the two parts of the normal."""
        rows = conditions.rows
        direction = rows.direction if rows.metric is None else self._tangents
        demand = (direction * (conditions.elastic + self._residual[rows.point])).sum(axis=1)
        excess = (demand - self._target * rows.resistance) / self._unit
        normal = conditions.normals(self._residual) / rows.resistance[:, None]
        return np.column_stack([excess, normal])

    def _bend(self) -> Floats:
        rows = self._base.rows
        if rows.metric is None:
            return np.zeros((len(rows.point), 2))
        radius = np.maximum(self._base.utilisation(self._residual), _NEGLIGIBLE)
        across = _rotated(self._base, self._residual, np.pi / 2)
        return np.asarray(across / (rows.resistance * np.sqrt(radius))[:, None])


def capacities(rows: Domain, point_count: int) -> Floats:
    """The largest resistance at each row's point, which is the scale on which its forces change."""
    largest = np.zeros(point_count)
    np.maximum.at(largest, rows.point, rows.resistance)
    return largest[rows.point]


def member_ends(elements: Elements) -> Bools:
    """Whether each point is the first or the last of its element."""
    element = elements.point_element
    return np.asarray((np.diff(element, prepend=-1) != 0) | (np.diff(element, append=-1) != 0))


def _nearest(excess: Floats, point: Ints, reach: float, elements: Elements) -> Ints:
    """Rows not close to their limit are thinned out, as their neighbours are much alike."""
    near = np.flatnonzero(excess > -reach)
    order = near[np.lexsort((-excess[near], point[near]))]
    there = point[order]
    rank = np.arange(len(order)) - np.searchsorted(there, there)
    few = np.bincount(elements.point_element)[elements.point_element] <= _SPACING
    kept = (member_ends(elements) | few)[there] | (there % _SPACING == 0)
    most = np.where(excess[order] > -_CLOSE, _MOST_PER_POINT, kept * _MOST_PER_POINT // 2)
    return np.sort(order[rank < most])


def _rotated(conditions: Conditions, residual: Floats, angle: float) -> Floats:
    """Normals, turned by an angle on the circle that the metric makes of a curved domain."""
    normals, metric = conditions.normals(residual), conditions.rows.metric
    if metric is None:
        return normals
    cos, sin = np.cos(angle), np.sin(angle)
    return np.asarray(normals @ np.linalg.inv(metric) @ [[cos, sin], [-sin, cos]] @ metric)
