"""Enclose the total forces of the least-energy state, over narrow boxes of truss designs."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.proof.departures import DOUBT, Departures, Reference
from catalog_design.search.proof.enclosure import Demands, Enclosure
from catalog_design.search.proof.responder import applied


class SettledForces:
    """In the boxes that are `closed`, a bearing's force passes its reach by at least
    `least_excess`, and residual forces take at least `least_relief` (box, bearing) off it.

    `least_excess`, `reach` and `brittle` are by box, option and bearing.
    """

    def __init__(self, known: Enclosure, elastic: Demands, reach: Floats, brittle: Bools) -> None:
        rigid = brittle | (known.lengths == 0)[:, None]
        self._known, self._reference = known, Reference(known, elastic, reach, rigid)
        reference, (box, near) = self._reference, self._reference.own
        relief = known.relief(near, reference.strains / reference.lengths)
        self.near, self.middling = (
            near,
            Demands(
                elastic.value - relief.value,
                elastic.slope - relief.slope,
                elastic.below + relief.above,
                elastic.above + relief.below,
            ),
        )
        self._departures = departures = Departures(known, reference, self.middling)
        least, most = known.ranges(self.middling)
        least -= reach * (1 + DOUBT)
        most -= reach * (1 - DOUBT)

        # Further relief follows the departures, and the excesses of the bearings that yield.
        yields, coupling = reference.yields, known.normals @ reference.normals.transpose(0, 2, 1)
        self._departs = coupling @ np.where(
            yields[..., None], reference.table, np.eye(near.shape[1])
        )
        self._shares = self._departs * yields[:, None]
        drift = applied(np.abs(known.adjoint), departures.drift) + known.sway * departures.spill
        low = (least[box, :, near].min(axis=2) - drift[box, near]) / reference.lengths
        high = (most[box, :, near].max(axis=2) + drift[box, near]) / reference.lengths
        middle = applied(self._shares, high + low) + applied(self._departs, departures.most)
        span = applied(np.abs(self._departs), (high - low) * yields + departures.most)
        further = (middle - span) / 2 - drift, (middle + span) / 2 + drift

        stays_elastic = np.where(rigid, -np.inf, most).max(axis=1) <= further[0]
        stays_elastic[box, near] = True
        self.closed: Bools = departures.closed & stays_elastic.all(axis=1)
        self.least_excess: Floats = least - further[1][:, None]
        self.least_relief = relief.value - known.swing(relief.slope) - relief.below + further[0]

    def rows(self, bearings: Ints) -> tuple[Floats, Floats, Floats]:
        """Each of the bearings (box, row) carries at least slope @ d + constant + shares @ the
        reaches of the near bearings, which are exact to DOUBT. Returns those three.

        Unlike `least_excess`, this knows that the relief and the demand move together.
        """
        known, reference, departures = self._known, self._reference, self._departures
        middling, (box, near) = self.middling, reference.own
        adjoint = known.adjoint[box, bearings] - self._shares[box, bearings] @ reference.adjoint
        shares = self._shares[box, bearings] / reference.lengths[:, None]
        slope = middling.slope[box, :, bearings] - shares @ middling.slope[box, :, near]
        low, high = middling.value - middling.below, middling.value + middling.above
        constant = low[box, bearings] - applied(np.maximum(shares, 0), high[box, near])
        constant -= applied(np.minimum(shares, 0), low[box, near])
        constant -= applied(np.maximum(self._departs[box, bearings], 0), departures.most)
        constant -= applied(np.abs(adjoint), departures.drift)
        constant -= np.sqrt(applied(adjoint**2, known.curvature)) * departures.spill
        return slope, constant, shares
