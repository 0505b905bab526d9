"""Rows that are linear in the selection and in the plastic multipliers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from catalog_design.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Rows:
    """table @ selection + effects @ multipliers <= room, in units of each row's resistance.

    Multiplier j is at most most[j]. It belongs to row flow_row[j], or to none if that is -1, and
    is zero with any candidate that barred[j] marks.
    """

    table: Floats
    effects: Floats
    room: Floats
    flow_row: Ints
    most: Floats
    barred: Bools

    @classmethod
    def elastic(cls, table: Floats, room: Floats) -> "Rows":
        effects, barred = np.zeros((len(room), 0)), np.zeros((0, table.shape[1]), bool)
        return cls(table, effects, room, np.zeros(0, np.intp), np.zeros(0), barred)

    @classmethod
    def join(cls, parts: Sequence["Rows"]) -> "Rows":
        """Each part keeps multipliers of its own."""
        starts = np.cumsum([0, *(len(part.room) for part in parts[:-1])])
        pairs = zip(parts, starts, strict=True)
        return cls(
            np.vstack([part.table for part in parts]),
            block_diag(*(part.effects for part in parts)),
            np.concatenate([part.room for part in parts]),
            np.concatenate([np.where(p.flow_row < 0, -1, p.flow_row + at) for p, at in pairs]),
            np.concatenate([part.most for part in parts]),
            np.vstack([part.barred for part in parts]),
        )

    def with_rows(self, table: Floats, effects: Floats, room: Floats) -> "Rows":
        return replace(
            self,
            table=np.vstack([self.table, table]),
            effects=np.vstack([self.effects, effects]),
            room=np.concatenate([self.room, room]),
        )
