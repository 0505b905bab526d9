"""The ring of an axisymmetric plate."""

from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.elements.bar import Bars
from catalog_design.model import Fault, InputError, Model


def plate_dofs(model: Model) -> Dofs:
    raise InputError([Fault("plates cannot be analysed yet", model.rings[0].place)])


Rings = Bars
