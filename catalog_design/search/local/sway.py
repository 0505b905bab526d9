"""What lateral stiffness decides: its critical load, its sway effects, its periods."""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes import spectra
from catalog_design.codes.sway import FIRST_ORDER_ELASTIC, FIRST_ORDER_PLASTIC, NEGLIGIBLE_THETA
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.local.influence import Sensitivity
from catalog_design.search.local.stress import Stress
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from catalog_design.verify.second_order import Sway
from catalog_design.verify.verdict import Verdict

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


def stability_rows(analysis: Analysis, stresses: Sequence[Stress]) -> tuple[Sensitivity, Floats]:
    """How the utilisation of alpha_cr or theta changes in each combination, and what it is."""
    sways = [sway for stress in stresses for sway in stress.sways]
    rated = [(sway, float(found.utilisation[0])) for sway in sways for found in sway.findings()]
    return _sway_rows(analysis, rated)


def first_order_rows(analysis: Analysis, stresses: Sequence[Stress]) -> tuple[Sensitivity, Floats]:
    """Likewise, how near each state that is not amplified comes to needing it."""
    rated = []
    for stress in stresses:
        least = FIRST_ORDER_ELASTIC if stress.residual.flow is None else FIRST_ORDER_PLASTIC
        for sway in stress.sways:
            needed = max(least, (sway.behaviour or 0.0) / NEGLIGIBLE_THETA)
            if not stress.amplified and sway.alpha >= needed:
                rated.append((sway, needed / sway.alpha))
    return _sway_rows(analysis, rated)


def limit_load_rows(verdict: Verdict) -> tuple[Sensitivity, Floats]:
    """Likewise for the load at which the structure snaps through or loses its stability, which is
    taken to follow the stiffness of its lowest mode.
    """
    target = verdict.structure.model.settings.target_utilisation
    used = [float(found.utilisation[0]) for found in verdict.findings if found.rule is LIMIT_LOAD]
    softest = sorted(verdict.sways, key=lambda sway: sway.alpha)[: bool(used)]
    return _sway_rows(verdict.analysis, [(sway, min(max(used) / target, 10.0)) for sway in softest])


def _sway_rows(
    analysis: Analysis, rated: Sequence[tuple[Sway, float]]
) -> tuple[Sensitivity, Floats]:
    """For utilisations that are inverse to alpha_cr; the worst of each combination."""
    worst = {
        sway.box.combination.name: (sway, used) for sway, used in sorted(rated, key=itemgetter(1))
    }
    shape = (len(worst), len(analysis.design), 2)
    flexibility = np.reshape(
        [used * sway_shares(analysis, sway) for sway, used in worst.values()], shape
    )
    sensitivity = Sensitivity(Sensitivity.properties_of(analysis), flexibility, np.zeros(shape[:2]))
    return sensitivity, np.array([used for _, used in worst.values()])


def amplification_flexibility(analysis: Analysis, sway: Sway, added: Floats) -> Floats:
    """(row, group, 2): how what second order has `added` to each row follows the flexibility."""
    ratio = float(sway.ratios[0])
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
