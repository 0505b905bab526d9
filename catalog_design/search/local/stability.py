"""Rows for the checks of the structure as a whole, linear in the sections near one design."""

from collections.abc import Sequence

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.buckling import Buckling
from catalog_design.search.candidates import Candidates
from catalog_design.search.force_limits import capacity_of, force_limits
from catalog_design.search.local.stress import Stress
from catalog_design.search.local.sway import limit_load_rows, stability_rows
from catalog_design.verify.verdict import Verdict

# A condition that is used less than this will not govern a nearby design.
_NEAR = 0.1


class StabilityRows:
    """alpha_cr, theta and the limit load by their sensitivities, and the checks' necessary
    conditions at frozen forces. Only a verified design knows its limit load.
    """

    def __init__(
        self,
        candidates: Candidates,
        analysis: Analysis,
        stresses: Sequence[Stress],
        verdict: Verdict | None,
    ) -> None:
        self._candidates = candidates
        self._sensitive = [stability_rows(analysis, stresses)]
        if verdict is not None:
            self._sensitive.append(limit_load_rows(verdict))
        sways = [sway for stress in stresses for sway in stress.sways]
        boxes, frozen = [box for stress in stresses for box in stress.boxes], []
        for limit in force_limits(
            sways[0].buckling if sways else Buckling(analysis, boxes), _NEAR, boxes
        ):
            if len(limit.groups) == 1:
                axial = analysis.structure.geometry.axial
                forces = analysis.response().forces[axial[limit.members]] @ limit.corner
                frozen.append(
                    capacity_of(candidates, limit) / max(float(-limit.weights @ forces), 1e-300)
                )
        self._frozen = np.minimum(np.reshape(frozen, (-1, len(candidates.sections))), 2.0)

    def at(self, positions: Ints, restraint: Floats | None = None) -> tuple[Floats, Floats]:
        """The table (row, position) and the room."""
        tables = [
            change.table(self._candidates, positions, restraint) for change, _ in self._sensitive
        ]
        rooms = [1 - used for _, used in self._sensitive]
        table = np.vstack([*tables, -self._frozen[:, positions]])
        return table, np.concatenate([*rooms, -np.ones(len(self._frozen))])
