"""Linear conditions that the resultants of every passing beam meet."""

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.elements.beam.resistance import MINOR_SHARE, Resistance
from catalog_design.mechanics.elements.beam.span import Span
from catalog_design.model import Group, Settings

# Below this share of its squash load, a member is not in compression.
UNSQUEEZED = 1e-6
_STEPS = np.linspace(0.0, 1.0, 257)
# Where a span's moment tends to peak.
_SPAN_SHARES = np.array([4, 6, 7, 8, 9, 10, 12]) / 16
# Levers of the axial force, in units of the group's typical Mpl/Npl; compression is negative.
_LEVERS = np.array([-6.0, -3.5, -2.3, -1.6, -1.15, -0.8, -0.5, 0.0, 0.7, 1.4])


def bearing_points(span: Span) -> Ints:
    """A few of the span's check points."""
    places = span.points[0]
    nearest = np.abs(places[:, None] - span.length * _SPAN_SHARES).argmin(axis=0)
    return np.union1d(nearest, np.flatnonzero(np.isin(places, span.stops)))


def bearing_directions(settings: Settings, group: Group) -> Floats:
    if not settings.axial_interaction:
        return np.array([[0.0, 1.0], [0.0, -1.0]])
    sections = group.candidates or ((group.section,) if group.section else ())
    levers = [np.fmax(section.wpl, section.wel) / section.area for section in sections]
    typical = float(np.median(levers)) if levers else 0.1
    bent = [(typical * lever, sense) for sense in (1.0, -1.0) for lever in _LEVERS]
    return np.array([*bent, (typical, 0.0), (-typical, 0.0)])


def member_reach(resistance: Resistance, least_cm: Floats, directions: Floats) -> Floats:
    """The support function (member, direction) of all that a point of each member can carry.

    It is the union over the classes that the section can have, each up to its own limit of
    compression: a point is never compressed more than its member, which sets the class.
    """
    settings, limits = resistance.settings, resistance.class_limits
    ends = np.append(limits, np.inf)
    classes = np.flatnonzero(ends > np.append(-np.inf, limits))
    weights = np.array([directions[:, 0], np.abs(directions[:, 1])])
    reach = np.zeros((len(least_cm), len(directions)))
    for own in classes.tolist():
        if not settings.axial_interaction:
            reach = np.maximum(reach, resistance.moduli[own] * resistance.strength)
        elif not settings.member_checks:
            reach = np.maximum(reach, (np.column_stack(resistance.outline(own)) @ weights).max(0))
        else:
            corners = _outer_corners(resistance, own, float(ends[own]), least_cm)
            reach = np.maximum(reach, (corners @ weights).max(axis=1))
    return reach


def _outer_corners(resistance: Resistance, own: int, most: float, least_cm: Floats) -> Floats:
    """(member, corner, 2) of a staircase around the domain of one class.

    The search scales a reach by the target utilisation. Class limits and the growth of kyy do
    not scale with it, so they are given in its units.
    """
    terms, target = resistance.stability, resistance.settings.target_utilisation
    axial, moment = resistance.outline(own)
    major, minor = terms.buckling.T[:, :, None]
    bending, twists = terms.bending[:, [own]], terms.chi_lateral[:, [own]] < 1
    idle = UNSQUEEZED * resistance.tension / target
    end = np.minimum(np.maximum(np.minimum(major, minor), idle), min(most / target, -axial[0]))
    squeeze = end * _STEPS[:-1]
    factor = least_cm[:, None] * (1 + terms.growth[:, [own]] * target * squeeze / major)
    room = np.minimum(1 - squeeze / major, (1 - squeeze / minor) / MINOR_SHARE[own]) / factor
    room = np.where(twists, np.minimum(room, 1 - squeeze / minor), room)
    room = np.where(squeeze > idle, room, np.where(twists, 1.0, np.inf))
    height = np.minimum(np.interp(-squeeze, axial, moment), room * bending)
    # In tension only lateral-torsional buckling cuts the polygon, at a level.
    level = np.minimum(np.where(twists, bending, np.inf), moment.max())
    pulled = axial >= 0
    cut = np.interp(level, moment[pulled][::-1], axial[pulled][::-1])
    along = np.hstack([-end * _STEPS[1:], np.maximum(axial[pulled], cut)])
    return np.stack([along, np.hstack([height, np.minimum(moment[pulled], level)])], axis=2)
