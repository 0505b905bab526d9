"""Rows from the necessary conditions of the whole-structure checks, which cut off many designs."""

import numpy as np
from scipy import sparse

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.buckling import Buckling
from catalog_design.model import InputError
from catalog_design.search.candidates import Choice
from catalog_design.search.exact.loads import case_shares
from catalog_design.search.exact.statics import MARGIN, Statics
from catalog_design.search.force_limits import capacity_of, force_limits
from catalog_design.verify.checks import ForceLimit

_ROUND_OFF = 1e-9


def add_force_limits(statics: Statics, choice: Choice, used: float) -> bool:
    """Those of which a design uses more than this share. Says whether there were any."""
    if not statics.elastic_states:
        return False
    try:
        analysis = Analysis(statics.structure, statics.candidates.design(choice))
        limits = list(force_limits(Buckling(analysis), used))
    except InputError:  # it cannot be analysed, and is cut off on its own
        return False
    return sum(_add(statics, limit) for limit in limits) > 0


def _add(statics: Statics, limit: ForceLimit) -> bool:
    """Its load must be a sum of the columns, as that of a collapse row need not be."""
    structure, (columns, forces) = statics.structure, zip(*statics.elastic_states, strict=True)
    load, basis = case_shares(structure, 0) @ limit.corner, np.column_stack(columns)
    factors = np.linalg.lstsq(basis, load)[0]
    if np.abs(basis @ factors - load).max() > _ROUND_OFF * np.abs(load).max():
        return False
    axial = structure.geometry.axial[limit.members]
    demand = [
        (sparse.csr_array(-factor * limit.weights[None]), own[axial])
        for factor, own in zip(factors, forces, strict=True)
    ]
    capacity = (1 + MARGIN) * capacity_of(statics.candidates, limit)[statics.allowed]
    statics.builder.add_rows([*demand, (-capacity[None], statics.selection)], upper=0.0)
    return True
