"""The conditions near one design, linear in the selection and in the plastic multipliers."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.local.base import Base
from catalog_design.search.local.calibration import own_reaches
from catalog_design.search.local.context import Context
from catalog_design.search.local.deflections import critical_deflections
from catalog_design.search.local.flows import Flows, flows_of, strength_effects, yield_limits
from catalog_design.search.local.rows import Rows
from catalog_design.search.local.stability import StabilityRows
from catalog_design.search.local.strength import Strengths, base_reach, critical_strengths
from catalog_design.search.local.stress import bearing_demands, telling
from catalog_design.search.local.sway import first_order_rows

_ROWS_PER_GROUP = 6
_LEAST_ROWS = 60
_MOST_ROWS = 400
_MOST_ROWS_OF_ALL_STATES = 900
_DEFLECTION_ROWS = 12
_FLOWS_IN_A_TRUSS = 16
_FLOWS_IN_A_FRAME = 48


class Neighbourhood:
    """Holds the influence of the critical rows, which is all that takes a solve."""

    def __init__(self, context: Context, base: Base, nearby: Bools) -> None:
        self._context, self._base = context, base
        most = int(np.clip(_ROWS_PER_GROUP * len(base.areas), _LEAST_ROWS, _MOST_ROWS))
        most = most if context.bearings_suffice else min(3 * most, _MOST_ROWS)
        flows = _FLOWS_IN_A_TRUSS if context.bearings_suffice else _FLOWS_IN_A_FRAME
        self._states: list[tuple[Strengths, Flows]] = []
        capacities = context.capacities
        worst = [
            (bearing_demands(capacities, s)[0] / base_reach(capacities, base.shares, s)).max()
            for s in base.stresses
        ]
        stresses = telling(base.stresses, worst)
        most = min(most, _MOST_ROWS_OF_ALL_STATES // max(len(stresses), 1))
        for stress in stresses:
            flowing = 0 if stress.residual.flow is None else len(stress.residual.flow.point)
            most_flows = flows + (min(flowing, _MOST_ROWS // 4) if context.bearings_suffice else 0)
            strengths = critical_strengths(context, base, stress, nearby, most, most_flows)
            self._states.append((strengths, flows_of(context, base, strengths)))
        left = [s.residual.forces for s in base.stresses if s.limit_state == "shakedown"]
        self._deflections = critical_deflections(
            base.analysis, base.boxes, _DEFLECTION_ROWS, base.verdict, *left[:1]
        )
        self._stability = StabilityRows(
            context.candidates, base.analysis, base.stresses, base.verdict
        )

    @property
    def may_yield(self) -> bool:
        return any(flows.row.size for _, flows in self._states)

    def rows(self, positions: Ints, restraint: Floats, calibrated: bool) -> list[Rows]:
        """The rows of each state, then those without multipliers."""
        candidates, parts = self._context.candidates, []
        sags = np.zeros((0, len(positions))), np.zeros(0)
        if (rows := self._deflections) is not None:
            table = rows.sensitivity.table(candidates, positions, restraint)
            sags = table / rows.scale[:, None], (rows.limit - rows.elastic) / rows.scale
        for strengths, flows in self._states:
            part = self._strength(strengths, flows, positions, restraint, calibrated)
            if strengths.stress.limit_state == "shakedown" and flows.row.size and len(sags[1]):
                part = part.with_rows(sags[0], self._residual_sags(flows), sags[1])
            parts.append(part)
        parts.append(Rows.elastic(*sags))
        parts.append(Rows.elastic(*self._stability.at(positions, restraint)))
        change, used = first_order_rows(self._base.analysis, self._base.stresses)
        parts.append(Rows.elastic(change.table(candidates, positions, restraint), 1 - used))
        return parts

    def _strength(
        self, rows: Strengths, flows: Flows, positions: Ints, restraint: Floats, calibrated: bool
    ) -> Rows:
        context, scale = self._context, rows.scale[:, None]
        target = context.structure.model.settings.target_utilisation
        gained, brittle = own_reaches(context, self._base, rows, positions, calibrated)
        table = (
            rows.sensitivity.table(context.candidates, positions, restraint) - target * gained
        ) / scale
        room = (target * rows.reach - rows.elastic) / rows.scale
        if not flows.row.size:
            return Rows.elastic(table, room)
        effects = strength_effects(context, self._base, rows, flows) / scale
        barred = brittle[flows.row]
        element = context.structure.elements.point_element[context.capacities.point[rows.bearing]]
        if flows.row[-1] < 0:
            strained = context.structure.elements.point_element[flows.strains[[-1]].indices // 2]
            barred[-1] = brittle[np.isin(element, strained)].any(axis=0)
        part = Rows(table, effects, room, flows.row, flows.most, barred)
        limits = yield_limits(context, self._base, rows, flows)
        part = part.with_rows(np.zeros((len(limits), len(positions))), limits, np.ones(len(limits)))
        unaided = context.unaided[element] & brittle.any(axis=1)
        return part.with_rows(table[unaided], np.zeros_like(effects[unaided]), room[unaided])

    def _residual_sags(self, flows: Flows) -> Floats:
        rows, probes = self._deflections, self._context.structure.probes
        assert rows is not None
        bowed = (probes.plastic[rows.probe] @ flows.strains.T).toarray() * rows.sense[:, None]
        moved = np.asarray(flows.imposed @ rows.influence.deformation.T).T
        return np.asarray((moved + bowed) / rows.scale[:, None])
