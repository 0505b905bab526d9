"""The exact program and resizing, where a check of the whole structure governs."""

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.exact.cuts import add_force_limits
from catalog_design.search.exact.formulation import formulate
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.verifier import passes
from tests.builders import group
from tests.exact.solving import admits, capacities_of, every_choice, everything
from tests.random_models import enumerate_optimum
from tests.slender import arch, level_strut, mast, tripod

TUBES = group(*(f"CHS {size}x5" for size in (48.3, 76.1, 114.3, 168.3, 219.1, 273)))
SMALL = group("CHS 48.3x5", "CHS 76.1x5")
MODELS = {
    "arch": arch(TUBES),
    "mast": mast(TUBES, TUBES, self_weight_case=0),
    "strut": level_strut(TUBES),
    "tripod": tripod(TUBES),
    "small arch": arch(SMALL),
    "small mast": mast(SMALL, SMALL),
}


@pytest.mark.parametrize("name", MODELS)
def test_both_methods_agree_with_enumeration(name):
    structure = assemble(MODELS[name])
    optimum = enumerate_optimum(structure)
    exact, resized = (
        search(structure, SearchOptions(method), Deadline()) for method in ("milp", "resize")
    )
    if optimum.design is None:
        assert (exact.status, resized.verdict) == ("infeasible", None)
    else:
        assert (exact.status, exact.objective) == ("optimal", pytest.approx(optimum.cost))
        assert passes(structure, resized.verdict.design)
        assert resized.bound <= optimum.cost * (1 + 1e-9)


def test_the_cut_from_one_weak_mast_removes_many_and_none_that_passes():
    capacities = capacities_of(MODELS["mast"])
    candidates, choices = capacities.candidates, every_choice(capacities.candidates)
    statics = formulate(capacities, everything(candidates), Deadline())
    before = statics.builder.build()
    assert add_force_limits(statics, (1, 7), 1.0)
    after = statics.builder.build()
    removed = [
        choice
        for choice in choices
        if not admits(after, statics.selection, choice)
        and admits(before, statics.selection, choice)
    ]
    assert len(removed) > 5
    assert not any(passes(candidates.structure, candidates.design(c)) for c in removed)
