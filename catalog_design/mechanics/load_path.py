"""The residual forces on a straight path from one load to another, from event to event."""

from collections.abc import Iterator

import numpy as np

from catalog_design.arrays import Floats, Ints, applied
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.domain import Domain
from catalog_design.solvers.complementarity import active_multipliers

_AT_YIELD = 1e-8
# A hinge that travels, or a field of ties, makes many small events. Past these, equal steps do.
_MOST_EVENTS, _EQUAL_STEPS = 30, 10


class YieldRows:
    """The ductile rows of a flat domain, scaled so that each yields at one.

    `normals` gives their demands from the generalised forces, and as its transpose the plastic
    deformations from their multipliers. `stiffness` is each row's with all nodes held.
    """

    def __init__(self, analysis: Analysis, domain: Domain) -> None:
        structure, rows = analysis.structure, domain.take(domain.ductile)
        self._picked = structure.strains_along(
            rows.point, rows.direction / rows.resistance[:, None]
        )
        self.normals = (self._picked @ structure.elements.resultants).tocsr()
        self.stiffness = applied(self.normals.power(2), analysis.stiffness)
        # At a pin no force can act, so such a row never yields.
        self.stiffness[self.stiffness == 0] = 1.0

    def demands(self, resultants: Floats) -> Floats:
        return np.asarray(self._picked @ resultants.ravel())

    def deformations(self, rows: Ints) -> Floats:
        """(force, row), for a unit multiplier of each."""
        normals, found = self.normals, np.zeros((self.normals.shape[1], len(rows)))
        for column, row in enumerate(rows.tolist()):
            own = slice(normals.indptr[row], normals.indptr[row + 1])
            found[normals.indices[own], column] = normals.data[own]
        return found


class LoadPaths:
    """First-order elastic-plastic analyses of one design, with unloading."""

    def __init__(self, analysis: Analysis, domain: Domain) -> None:
        self._analysis, self.rows = analysis, YieldRows(analysis, domain)
        self._forces: dict[int, Floats] = {}

    def follow(
        self, start: Floats, end: Floats, residual: Floats
    ) -> Iterator[tuple[float, Floats]]:
        """Between the loads with these elastic resultants, beginning with these residual forces:
        the share of the way and the residual forces at each event, and at the end.

        Forces are linear between events. The path ends early if the structure collapses.
        """
        rows = self.rows
        rate = rows.demands(end - start)
        demand = rows.demands(start) + rows.normals @ residual
        share, active, events = 0.0, np.zeros(0, np.intp), 0
        while (demand + (1 - share) * rate).max(initial=0) > 1 + TOLERANCE and share < 1:
            if events < _MOST_EVENTS:
                at_yield = demand >= 1 - _AT_YIELD
                step, excess = 0.0, np.where(at_yield, rate, -np.inf)
            else:
                step = (1 - share) / max(_MOST_EVENTS + _EQUAL_STEPS - events, 1)
                excess = demand + step * rate - 1
            guess = active[np.isfinite(excess[active])]
            if (found := active_multipliers(excess, self._relief, rows.stiffness, guess)) is None:
                return
            active, change = found[0], self._unit_forces(found[0]) @ found[1]
            if not step:
                rising = np.where(at_yield, 0.0, rate + rows.normals @ change)
                step = 1 / max((rising / np.maximum(1 - demand, _AT_YIELD)).max(), 1 / (1 - share))
                change = step * change
            demand = demand + step * rate + rows.normals @ change
            share, residual, events = share + step, residual + change, events + 1
            if share > 1 - 1e-12:
                break
            yield share, residual
        yield 1.0, residual

    def _unit_forces(self, rows: Ints) -> Floats:
        """(force, row): the residual forces of a unit multiplier."""
        if new := [row for row in rows.tolist() if row not in self._forces]:
            unloaded = np.zeros((len(self._analysis.structure.free), len(new)))
            forces = self._analysis.solve(unloaded, self.rows.deformations(np.array(new)))[1]
            self._forces.update(zip(new, forces.T, strict=True))
        known = [self._forces[row] for row in rows.tolist()]
        return np.reshape(known, (len(rows), len(self._analysis.stiffness))).T

    def _relief(self, rows: Ints) -> Floats:
        return -np.asarray(self.rows.normals @ self._unit_forces(rows))
