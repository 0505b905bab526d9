"""The checks of the structure as a whole, in the order in which the verifier runs them."""

from catalog_design.verify.checks.bracing import Bracing
from catalog_design.verify.checks.check import ForceLimit, StructureCheck
from catalog_design.verify.checks.load_path import LoadPath
from catalog_design.verify.checks.nonlinear import Nonlinear
from catalog_design.verify.checks.service import SecondOrderService
from catalog_design.verify.checks.sway import SwayStability

__all__ = ["CHECKS", "ForceLimit", "StructureCheck"]

CHECKS: tuple[StructureCheck, ...] = (
    Bracing(),
    SwayStability(),
    SecondOrderService(),
    LoadPath(),
    Nonlinear(),
)
