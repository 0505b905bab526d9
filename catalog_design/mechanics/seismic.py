"""A seismic case's modal values, put into the envelope of a box."""

from dataclasses import replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes import spectra
from catalog_design.mechanics.envelope import Envelope, Quake, complete_quadratic
from catalog_design.mechanics.modal import Modes
from catalog_design.model import Spectrum


def shaken(
    envelope: Envelope, case: int, spectrum: Spectrum, modes: Modes, unit: Floats
) -> Envelope:
    """`unit` has a column per mode: the quantities at a spectral acceleration of one.

    A collapse row needs loads, so the case's own column gets the CQC magnitudes with the signs of
    the mode of most participating mass. Other rows keep the modes, for each check to combine.
    """
    modal = unit * spectra.accelerations(spectrum, modes.periods)
    correlation = spectra.correlation(modes.periods, spectrum.damping)
    if envelope.combination.limit_state == "collapse":
        dominant = np.abs(modes.participation(spectrum.direction)).argmax()
        size, values = complete_quadratic(modal, correlation), envelope.values.copy()
        values[..., case] = np.where(modal[..., dominant] < 0, -size, size)
        return replace(envelope, values=values)
    factor = float(max(abs(envelope.low[case]), abs(envelope.high[case])))
    columns = len(envelope.low) + np.arange(len(modes.periods))
    low, high = np.zeros((2, columns[-1] + 1))
    low[: columns[0]], high[: columns[0]] = envelope.low, envelope.high
    low[case] = high[case] = 0.0
    values = np.concatenate([envelope.values, modal], axis=-1)
    quakes = (*envelope.quakes, Quake(columns, factor, correlation))
    return Envelope(envelope.combination, values, low, high, quakes)
