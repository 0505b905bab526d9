"""The choices that hold for a whole model."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, TypeAlias

Objective: TypeAlias = Literal["mass", "cost", "resistance", "load"]
EdgeSupport: TypeAlias = Literal["hinged", "clamped", "free"]


@dataclass(frozen=True)
class EnergyBound:
    """A bound on the residual forces' complementary energy, fixed or Gaussian."""

    mean: float
    deviation: float = 0.0
    failure_probability: float | None = None

    @property
    def design_value(self) -> float:
        """The bound at the target probability (Movahedi Rad 2018, equations 10 and 13)."""
        if self.failure_probability is None:
            return self.mean
        return self.mean + NormalDist().inv_cdf(self.failure_probability) * self.deviation


@dataclass(frozen=True)
class Settings:
    """Cases are named by position. The two ductility limits are infinite where there is none."""

    title: str = ""
    objective: Objective = "mass"
    mass_limit: float = math.inf
    volume_limit: float = math.inf
    sizing: Literal["catalog", "continuous"] = "catalog"
    member_checks: bool = True
    gamma_m0: float = 1.0
    gamma_m1: float = 1.0
    self_weight_case: int | None = None
    buckled_bars_yield: bool = False
    plastic_strain_limit: float = 15.0
    hinge_rotation_limit: float = 0.035
    axial_interaction: bool = True
    check_points: int | None = None
    energy_bound: EnergyBound | None = None
    outer_edge: EdgeSupport = "hinged"
    inner_edge: EdgeSupport = "free"
    time_limit: float = 60.0
    gap: float = 1e-6
    target_utilisation: float = 1.0
    max_sections: int | None = None
    # For `analyze`: cases that the multipliers leave unscaled, and the two axes of limit curves.
    constant_cases: tuple[int, ...] = ()
    curve_cases: tuple[int, int] | None = None
    whole_structure_checks: bool = True
    min_alpha_cr: float = 3.0

    @property
    def checks_whole_structure(self) -> bool:
        """`member checks` = `none` leaves these checks out too."""
        return self.member_checks and self.whole_structure_checks
