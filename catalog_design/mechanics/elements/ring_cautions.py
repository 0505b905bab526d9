"""Where the theory of thin plates under small deflections stops holding."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import Model, Section


def thin_plate_cautions(
    model: Model,
    dofs: Dofs,
    design: Sequence[Section],
    displacements: Sequence[Envelope],
    residual: Floats,
) -> Iterator[str]:
    thicknesses = [design[ring.group].thickness for ring in model.rings]
    thinnest, thickest = min(thicknesses), max(thicknesses)
    deflections = [(_deflection(box, residual), box.combination.name) for box in displacements]
    deflection, combination = max(deflections, default=(0.0, ""))
    if deflection > thinnest / 2:
        yield (
            f"The plate deflects {deflection * 1e3:.1f} mm under '{combination}', over half its "
            f"least thickness of {thinnest * 1e3:.1f} mm. Small-deflection theory leaves out the "
            "membrane forces that then arise."
        )
    # A plate with one support spans like half of one with two; a solid one spans its diameter.
    width = model.rings[-1].outer - model.rings[0].inner
    span = 2 * width / int(dofs.held[:, 0].sum())
    if thickest > span / 10:
        yield (
            f"Ring '{model.rings[thicknesses.index(thickest)].name}' is {thickest * 1e3:.1f} mm "
            f"thick, over a tenth of the span of {span * 1e3:.0f} mm. Thin-plate theory leaves out "
            "shear, so the plate may deflect more and carry less."
        )


def _deflection(envelope: Envelope, residual: Floats) -> float:
    """The largest, without or with what yielding leaves."""
    middle = envelope.middle()
    size = np.maximum(np.abs(middle), np.abs(middle + residual)) + envelope.swing()
    return float(size[::2].max())
