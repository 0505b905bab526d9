"""What a frame's lateral stiffness decides: its critical load, its sway effects, its periods."""

from collections.abc import Sequence

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes import spectra
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.local.influence import Sensitivity
from catalog_design.verify.second_order import Sway

_LONGER_PERIOD = 1.1


def energy_shares(analysis: Analysis, forces: Floats) -> Floats:
    """(group, 2): where these forces store their energy, in stretching and in bending.

    By Rayleigh's quotient, a mode's flexibility changes by these shares of each group's.
    """
    structure = analysis.structure
    block = 2 * structure.force_group + structure.elements.force_bends
    energy = np.bincount(block, forces**2 / analysis.stiffness, 2 * len(analysis.design))
    return np.asarray(energy.reshape(-1, 2) / (energy.sum() or 1.0))


def sway_shares(analysis: Analysis, sway: Sway) -> Floats:
    return energy_shares(analysis, analysis.stiffness * sway.modes.deformations[:, 0])


def stability_rows(analysis: Analysis, sways: Sequence[Sway]) -> tuple[Sensitivity, Floats]:
    """The utilisation of alpha_cr or theta in each box, and how it changes."""
    used, flexibility = [], []
    for sway in {sway.box.combination.name: sway for sway in sways}.values():
        if found := [f.utilisation[0] for f in sway.findings()]:
            used.append(max(found))
            flexibility.append(used[-1] * sway_shares(analysis, sway))
    shape = (len(used), len(analysis.design), 2)
    sensitivity = Sensitivity(
        Sensitivity.properties_of(analysis), np.reshape(flexibility, shape), np.zeros(shape[:2])
    )
    return sensitivity, np.array(used)


def amplification_flexibility(analysis: Analysis, sway: Sway, added: Floats) -> Floats:
    """(row, group, 2): how what second order has `added` to each row follows the flexibility."""
    ratio = (sway.behaviour or 1.0) / sway.alpha
    return added[:, None, None] / (1 - ratio) * sway_shares(analysis, sway)


def period_flexibility(analysis: Analysis, box: LoadBox, parts: Floats) -> Floats:
    """(row, group, 2): a softer structure has longer periods, and so other seismic forces.

    `parts` (row, column) is what each load column adds to a row. All of the seismic part is taken
    to follow the mode of most participating mass.
    """
    quakes = analysis.structure.earthquakes(box)
    if not quakes:
        return np.zeros((len(parts), len(analysis.design), 2))
    spectrum, modes = quakes[0][1], analysis.modes
    seismic = parts[:, [case for case, _ in quakes]].sum(axis=1)
    seismic += parts[:, len(box.low) :].sum(axis=1)
    mode = np.abs(modes.participation(spectrum.direction)).argmax()
    periods = modes.periods[mode] * np.array([1 / _LONGER_PERIOD, _LONGER_PERIOD])
    shorter, longer = np.maximum(spectra.accelerations(spectrum, periods), 1e-12)
    slope = np.log(longer / shorter) / (2 * np.log(_LONGER_PERIOD))
    shares = energy_shares(analysis, analysis.modal_response(spectrum.direction).forces[:, mode])
    return np.asarray(seismic[:, None, None] * slope / 2 * shares)
