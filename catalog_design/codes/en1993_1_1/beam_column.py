"""Members under compression, shear and bending about y, of any shape."""

import numpy as np

from catalog_design.arrays import Bools, Floats

# Table B.3: the least Cm, and that of a member that buckles in a sway mode.
LEAST_CM = 0.4
SWAY_CM = 0.9
# Table B.3: a pin-ended member under a uniform load.
SPAN_CM = 0.95
# Table B.3 as weights on (one end moment, the other, a span moment): Cm M is at most the largest
# of these sums in size. Being linear, they have exact envelopes over a box of loads. The rows
# for a uniform load also cover those for a point load.
END_MOMENT_WEIGHTS = ((0.6, 0.4, 0.0),)
SPAN_MOMENT_WEIGHTS = ((0.2, 0.0, 0.8), (-0.1, 0.0, 0.8), (-0.1, 0.1, 0.8), (0.05, 0.0, SPAN_CM))


def moment_growth(slenderness: Floats, plastic: Bools) -> Floats:
    """c in kyy = Cmy (1 + c ny), table B.1. It is never taken below zero."""
    return np.where(plastic, np.clip(slenderness - 0.2, 0, 0.8), 0.6 * np.minimum(slenderness, 1))


def minor_axis_share(plastic: Bools) -> Floats:
    """kzy over kyy, table B.1."""
    return np.where(plastic, 0.6, 0.8)


def shear_loss(shear_ratio: Floats) -> Floats:
    """rho of 6.29: the share of the shear area's strength that high shear uses up."""
    return (2 * np.clip(shear_ratio, 0.5, 1.0) - 1) ** 2
