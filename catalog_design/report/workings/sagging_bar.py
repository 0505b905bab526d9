"""The resistances of a bar that its own weight bends, line by line."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalog_design.codes.en1993_1_1.beam_column import SPAN_CM
from catalog_design.mechanics.elements.bar import Bars
from catalog_design.mechanics.elements.bar_weight import SaggingBars, weight_factor
from catalog_design.mechanics.elements.beam.resistance import MINOR_SHARE
from catalog_design.mechanics.structure import Structure
from catalog_design.model import GRAVITY
from catalog_design.report.workings.beam_buckling import (
    buckling_moment_steps,
    buckling_steps,
    growth_formula,
)
from catalog_design.report.workings.steps import CODE, Step, number
from catalog_design.verify.verdict import Verdict


@dataclass(frozen=True)
class SaggingBar:
    """The member `element`, which is number `bar` of its group's `bars`."""

    structure: Structure
    bars: SaggingBars
    element: int
    bar: int

    @classmethod
    def of(cls, verdict: Verdict, element: int) -> "SaggingBar | None":
        """None where its weight does not bend it."""
        structure, members = verdict.structure, verdict.structure.model.members
        family, group = (
            next(f for f in structure.families if isinstance(f, Bars)),
            members[element].group,
        )
        bars = family.sagging(group, verdict.design[group])
        bar = sum(other.group == group and other.kind == "bar" for other in members[:element])
        return cls(structure, bars, element, bar) if bars and bars.moment[bar] > 0 else None

    @property
    def _moment(self) -> float:
        return float(self.bars.moment[self.bar]) / 1e3

    @property
    def _target(self) -> float:
        return self.structure.model.settings.target_utilisation

    def moment_steps(self) -> Iterator[Step]:
        model, resistance = self.structure.model, self.bars.resistance
        factor, density = weight_factor(model), resistance.group.material.density
        weight = factor * GRAVITY * density * resistance.section.area / 1e3
        values = (factor, GRAVITY, density, resistance.section.area * 1e6)
        numbers = f"{' * '.join(map(number, values))} / 1000000000"
        formula, source = "w = gamma_G * g * density * A", "its largest factor in any row"
        yield Step("Own weight", source, formula, numbers, weight, "kN/m")
        start, end = self.structure.dofs.positions[self.structure.geometry.ends[self.element]]
        lengths = math.dist(start, end), math.dist(start[:-1], end[:-1])
        numbers = f"{' * '.join(map(number, (weight, *lengths)))} / 8"
        formula, source = "M_w = w * L * l / 8", "l is the length in plan"
        yield Step("Moment of its own weight", source, formula, numbers, self._moment, "kNm")

    def bending_steps(self) -> Iterator[Step]:
        """The check without axial force."""
        yield from self.moment_steps()
        limit, stress = self.bars.moment_resistance / 1e3, self.bars.resistance.strength / 1e6
        numbers = f"{number(limit / stress * 1e3)} * {number(stress)} / 1000"
        yield Step("Bending resistance", f"{CODE} 6.2.5", "M_Rd = W * f_d", numbers, limit, "kNm")
        numbers = f"{number(self._moment)} / {number(limit)}"
        yield Step("Utilisation", f"{CODE} (6.12)", "M_w / M_Rd", numbers, self._moment / limit)

    def tension_steps(self, result: float) -> Iterator[Step]:
        """`result` is the verifier's resistance."""
        yield from self.moment_steps()
        resistance, length = self.bars.resistance, float(self.structure.element_size[self.element])
        modulus, inertia = resistance.group.material.modulus / 1e6, resistance.section.iy * 1e12
        euler = math.pi**2 * modulus * inertia / length**2 / 1e9
        numbers = f"pi^2 * {number(modulus)} * {number(inertia)} / {number(length * 1e3)}^2 / 1000"
        yield Step("Critical force", "Euler", "N_cr = pi^2 * E * I_y / L^2", numbers, euler, "kN")
        lengths = np.full(len(self.bars.moment), length)
        moment = float(self.bars.straightened_moment(lengths)[self.bar]) / 1e3
        numbers = (
            f"{number(self._moment)} / (1 + {number(resistance.tension / 1e3)} / {number(euler)})"
        )
        formula = "M = M_w / (1 + N_pl,Rd / N_cr)"
        yield Step("Moment once pulled straight", "", formula, numbers, moment, "kNm")
        formula, numbers, where, _ = self._beside(self.bars.tie_class, moment, 1, "M")
        yield Step("Resistance beside it", where, f"N_Rd = {formula}", numbers, result / 1e3, "kN")

    def compression_steps(self, result: float) -> Iterator[Step]:
        """Each interaction formula, solved for the axial force that takes it to the target."""
        yield from self.moment_steps()
        resistance, own, bar = self.bars.resistance, self.bars.section_class, self.bar
        for axis in (0, 1):
            yield from buckling_steps(self.structure, self.element, resistance, bar, axis)
        yield from buckling_moment_steps(resistance, bar, own)
        terms, aim = resistance.stability, self._aim
        bending, growth = float(terms.bending[bar, own]) / 1e3, float(terms.growth[bar, own])
        bent = self._moment / bending
        numbers = f"{number(self._moment)} / {number(bending)}"
        yield Step("Share taken by bending", "", "m = M_w / M_b", numbers, bent)
        formula, numbers = (
            growth_formula(own).format(lam)
            for lam in ("lambda_y", number(terms.slenderness[bar, 0]))
        )
        yield Step("Growth of k_yy", f"{CODE} table B.1", f"c = {formula}", numbers, growth)
        limits = [*self._buckling_limits(bent, growth)]
        if terms.chi_lateral[bar, own] < 1:
            minor = float(terms.buckling[bar, 1]) / 1e3
            formula, numbers = (
                f"(1 - m{aim}) * N_b,z",
                f"(1 - {number(bent)}{aim}) * {number(minor)}",
            )
            limit = (1 - bent / self._target) * minor
            limits.append(
                Step("Limit with twisting", f"{CODE} 6.3.2", formula, numbers, limit, "kN")
            )
        formula, numbers, where, limit = self._beside(own, self._moment, -1, "M_w")
        limits.append(Step("Limit of the section", where, formula, numbers, limit, "kN"))
        yield from limits
        numbers = f"max(0, min({', '.join(number(float(step.result)) for step in limits)}))"
        yield Step("Resistance", "", "N_Rd = the least of these", numbers, result / 1e3, "kN")

    @property
    def _aim(self) -> str:
        """A moment counts in full however low the target utilisation is."""
        return "" if self._target == 1 else f" / {number(self._target)}"

    def _buckling_limits(self, bent: float, growth: float) -> Iterator[Step]:
        resistance, aim = self.bars.resistance, self._aim
        buckling = (resistance.stability.buckling[self.bar] / 1e3).tolist()
        is_known = resistance.rules.is_known
        clauses = "(6.61)", "(6.62)" if is_known else "6.3.1, without twisting"
        for axis, cm in enumerate((SPAN_CM, SPAN_CM * MINOR_SHARE[self.bars.section_class])):
            form = "(1 - {0} * {1}{aim}) / (1 / {2} + {0} * {1} * {3} / {4})"
            formula = form.format(number(cm), "m", f"N_b,{'yz'[axis]}", "c", "N_b,y", aim=aim)
            values = cm, bent, buckling[axis], growth, buckling[0]
            numbers = form.format(*map(number, values), aim=aim)
            flexibility = 1 / buckling[axis] + cm * bent * growth / buckling[0]
            limit = float((1 - cm * bent / self._target) / flexibility)
            name, clause = f"Limit about {'yz'[axis]}", f"{CODE} {clauses[axis]}"
            yield Step(name, clause, formula, numbers, limit, "kN")

    def _beside(
        self, own: int, moment: float, sense: int, symbol: str
    ) -> tuple[str, str, str, float]:
        """The axial force that the section's polygon leaves beside a moment, in kN and kNm: its
        formula, numbers, clause and value.
        """
        axial, moments = (values / 1e3 for values in self.bars.resistance.outline(own))
        side = np.flatnonzero(sense * axial >= 0)[::-sense]
        axial, moments, wanted = sense * axial[side], moments[side], moment / self._target
        if wanted >= moments[-1]:
            return "0, as the moment takes all", "", f"{CODE} 6.2.9", 0.0
        at = int(np.searchsorted(moments, wanted, side="right")) - 1
        n1, n2, m1, m2 = map(number, (*axial[at : at + 2], *moments[at : at + 2]))
        form = "{0} - ({0} - {1}) * ({4}{5} - {2}) / ({3} - {2})"
        return (
            form.format("N1", "N2", "M1", "M2", symbol, self._aim),
            form.format(n1, n2, m1, m2, number(moment), self._aim),
            f"{CODE} 6.2.9, between the corners (N1, M1) and (N2, M2)",
            float(np.interp(wanted, moments, axial)),
        )
