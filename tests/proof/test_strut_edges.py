"""Struts that pass only by the fine print of the verifier, and that the proof must not rule out."""

import numpy as np
import pytest
from scipy.optimize import brentq

from catalog_design.mechanics.elements.bar import BUCKLING, TENSION
from catalog_design.model import Combination, Member, Model, NodeLoad
from catalog_design.search.proof import relief
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.conditions import Conditions
from tests.builders import case, checked, first_order, group, node
from tests.exact.solving import capacities_of


def fan(supports, groups, loads, buckling_factor):
    """Ties and, last, a strut, from one node to their supports. The second load varies."""
    ties = [Member(str(i), 0, i, 0) for i in range(1, len(supports))]
    factors = {"buckling_factor_y": buckling_factor, "buckling_factor_z": buckling_factor}
    held = "" if any(x for x, _ in supports) else "x"
    ends = (node(i, *at, held="x y") for i, at in enumerate(supports))
    return Model(
        groups=tuple(group(section, name=section) for section in groups),
        nodes=(node("hub", 0, 0, held=held), *ends),
        members=(*ties, Member("strut", 0, len(supports), 1, **factors)),
        cases=(case("G"), case("Q", "variable"))[: len(loads)],
        loads=tuple(
            NodeLoad(index, 0, direction, value)
            for index, load in enumerate(loads)
            for direction, value in zip("xy", load, strict=True)
        ),
        combinations=(Combination("ULS", "shakedown", (1.0,) * len(loads)),),
    )


def utilisation(model, rule):
    return max(found.utilisation.max() for found in checked(model).findings if found.rule is rule)


def is_ruled_out(model):
    """The model's only design, by the screen or by the enclosure."""
    capacities = capacities_of(model)
    conditions, batch = (
        Conditions(capacities),
        Batch.of(capacities.candidates, np.ones((1, 2), bool)),
    )
    struts = conditions.reliefs[0].examine(batch, batch.live)
    broken = (struts.table.sum(axis=2) > struts.room).any()
    return broken or not struts.live.all() or not len(conditions.survivors(np.array([[0, 1]])))


@pytest.mark.parametrize(("strut_use", "passes"), [(0.99999, True), (1.01, False)])
def test_a_tie_within_the_tolerance_of_yield_sheds_nothing_into_a_weak_strut(strut_use, passes):
    def in_line(load, factor):
        return fan([(0, 0.3), (0, -3)], ["CHS 219.1x10", "CHS 33.7x3.2"], [(0, -load)], factor)

    load = 1e5 / utilisation(in_line(1e5, 0.5), TENSION) * (1 + 9e-7)
    factor = brentq(lambda k: utilisation(in_line(load, k), BUCKLING) - strut_use, 0.2, 2)
    model = in_line(load, factor)
    assert (checked(model).passed, is_ruled_out(model)) == (passes, not passes)


def unexamined_strut():
    """It resists 160 kN. It carries 149 kN elastically and 140 kN at shakedown, but 171 kN at first
    loading, which the papers' model does not look at since the elastic force passes.
    """
    supports, loads = [(3, 2), (0, 2), (1, 0), (3, -3)], [(-320e3, -240e3), (400e3, -120e3)]
    return first_order(fan(supports, ["CHS 48.3x4", "CHS 88.9x4"], loads, 0.755))


def test_a_strut_that_passes_on_elastic_forces_is_excused_from_first_loading():
    assert checked(unexamined_strut()).passed
    assert not is_ruled_out(unexamined_strut())


def test_a_planted_lack_of_that_excuse_is_noticed(monkeypatch):
    rows = relief.ReliefFilter._rows

    def unexcused(self, known, forces, struts, excused, batch):
        return rows(self, known, forces, struts, 0 * excused, batch)

    monkeypatch.setattr(relief.ReliefFilter, "_rows", unexcused)
    assert is_ruled_out(unexamined_strut())
