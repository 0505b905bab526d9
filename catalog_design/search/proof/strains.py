"""Enclose the plastic strains of the least-energy state over narrow boxes of truss designs.

The bearings nearest to yield get an upper and a lower bound on their strain. These are valid if
each is at least as wide as all the others imply, and if no other bearing can then reach its yield.
docs/bounds.md shows why.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.proof.enclosure import Enclosure

_MOST_YIELDING = 16
_ROUNDS = 16
_DAMPING = 0.7
_PADDING = 0.01
_RUNAWAY = 1e30


def most_relief(known: Enclosure, may_exceed: Floats, must_exceed: Floats, asked: Bools) -> Floats:
    """The most that residual forces can take off each (box, bearing).

    The arguments bound each bearing's elastic excess over yield. The answer is infinite in the
    boxes that are not asked about, and where the strains could not be enclosed.
    """
    may_exceed = np.where(known.lengths > 0, may_exceed, -np.inf)
    yielding = (may_exceed > 0).sum(axis=1)
    relief = np.where(yielding[:, None] == 0, np.zeros(may_exceed.shape), np.inf)
    boxes = np.flatnonzero(asked & (yielding > 0) & (yielding <= _MOST_YIELDING))
    if not boxes.size:
        return relief
    count = min(_MOST_YIELDING, may_exceed.shape[1])
    nearness = -may_exceed[boxes] / np.maximum(known.lengths[boxes], 1e-100)
    near = np.argpartition(nearness, count - 1, axis=1)[:, :count]
    own = boxes[:, None], near
    strains, spill, closed = _strain_bounds(known, boxes, near, may_exceed[own], must_exceed[own])

    boxes, near, strains = boxes[closed], near[closed], strains[closed, :, None]
    middle = (strains[:, :count] + strains[:, count:]) / 2
    half, rest = strains[:, :count] - middle, known.sway[boxes] * spill[closed]
    least, most = _influence(known, boxes, near, known.normals[boxes], known.adjoint_size[boxes])
    stays_elastic = may_exceed[boxes] - (least @ middle - np.abs(least) @ half)[..., 0] + rest <= 0
    np.put_along_axis(stays_elastic, near, True, axis=1)
    holds = stays_elastic.all(axis=1)
    relief[boxes[holds]] = ((most @ middle + np.abs(most) @ half)[..., 0] + rest)[holds]
    return relief


def _influence(
    known: Enclosure, boxes: Ints, near: Ints, normals: Floats, adjoint_size: Floats
) -> tuple[Floats, Floats]:
    """To first order, the least and the most force that a unit strain at each near bearing takes
    off the bearings whose normals and adjoints are given.
    """
    own = boxes[:, None], near
    force = normals @ known.normals[own].transpose(0, 2, 1)
    doubt = adjoint_size @ (known.adjoint_size[own] * known.step[boxes, None]).transpose(0, 2, 1)
    return force - doubt, force + doubt


def _strain_bounds(
    known: Enclosure, boxes: Ints, near: Ints, may_exceed: Floats, must_exceed: Floats
) -> tuple[Floats, Floats, Bools]:
    """The upper and then the lower bounds; the size of their second-order effect; and whether
    they are as wide as they need to be.
    """
    own, count = (boxes[:, None], near), near.shape[1]
    least, most = _influence(known, boxes, near, known.normals[own], known.adjoint_size[own])
    adjoint = known.adjoint[own]
    overlap = np.abs((adjoint * known.curvature[boxes, None]) @ adjoint.transpose(0, 2, 1))
    diagonal = np.hstack([np.einsum("bii->bi", least), np.einsum("bii->bi", most)])
    usable = np.tile(diagonal[:, :count] > 0, 2)
    diagonal = np.where(usable, diagonal, 1.0)
    others = np.block(
        [[np.minimum(least, 0), np.maximum(least, 0)], [np.maximum(most, 0), np.minimum(most, 0)]]
    )
    others *= np.tile(1 - np.eye(count), (2, 2)) / diagonal[:, :, None]
    excess = np.hstack([may_exceed, must_exceed])
    outward = np.repeat([1.0, -1.0], count) / diagonal
    sway = np.tile(known.sway[own], 2) * outward

    def spill(strains: Floats) -> Floats:
        upper = strains[:, :count, None]
        return np.asarray(np.sqrt(upper.transpose(0, 2, 1) @ overlap @ upper)[:, 0])

    def implied(strains: Floats, start: Floats) -> Floats:
        needed = start - (others @ strains[:, :, None])[..., 0] + sway * spill(strains)
        return np.asarray(np.clip(needed, 0, _RUNAWAY))

    padded = excess / diagonal + _PADDING * excess.max(axis=1, keepdims=True) * outward
    strains = np.zeros(excess.shape)
    for _ in range(_ROUNDS):
        strains += _DAMPING * (implied(strains, padded) - strains)
    strains = implied(strains, padded)
    closed = ((strains - implied(strains, excess / diagonal)) * outward >= 0) & (strains < _RUNAWAY)
    closed &= usable | np.tile(may_exceed == -np.inf, 2)
    ordered = (strains[:, count:] <= strains[:, :count]).all(axis=1)
    return strains, spill(strains), closed.all(axis=1) & ordered
