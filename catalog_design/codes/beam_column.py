"""EN 1993-1-1:2005 for members under compression and bending about y."""

import math

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.codes.compression import reduction_factor
from catalog_design.model import Material, Section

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
# 6.3.2.2(4)
_LATERAL_PLATEAU = 0.4


def moment_growth(slenderness: Floats, plastic: Bools) -> Floats:
    """c in kyy = Cmy (1 + c ny), table B.1. It is never taken below zero."""
    return np.where(plastic, np.clip(slenderness - 0.2, 0, 0.8), 0.6 * np.minimum(slenderness, 1))


def minor_axis_share(plastic: Bools) -> Floats:
    """kzy over kyy, table B.1."""
    return np.where(plastic, 0.6, 0.8)


def critical_moment(section: Section, material: Material, length: Floats) -> Floats:
    """Mcr under uniform moment between fork supports, without warping stiffness."""
    shear_modulus = material.modulus / (2 * (1 + material.poisson))
    stiffness = material.modulus * section.iz * shear_modulus * section.torsion_constant
    return math.pi * math.sqrt(stiffness) / length


def lateral_reduction(
    section: Section, material: Material, moment: Floats, length: Floats
) -> Floats:
    """chi_LT by 6.56 with curve d, for a section that resists `moment`. Only an RHS has one."""
    if section.shape != "RHS":
        return np.ones_like(moment * length)
    slenderness = np.sqrt(moment / critical_moment(section, material, length))
    return np.where(slenderness <= _LATERAL_PLATEAU, 1.0, reduction_factor(slenderness, "d"))
