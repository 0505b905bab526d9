"""The exact program against enumeration through the verifier."""

import math
import re
import subprocess
from dataclasses import replace

import highspy
import numpy as np
import pulp
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Case, InputError, Limit, Mass, Member, Spectrum
from catalog_design.search.exact import formulation, solve_exactly, write_exact_model
from catalog_design.search.exact.formulation import formulate
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.relaxation import equilibrium_bound
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp import check_solver
from catalog_design.verify.first_loading import FIRST_LOADING
from catalog_design.verify.verifier import passes, verify
from tests.builders import example, group, three_bar_hanger
from tests.exact.solving import admits, capacities_of, every_choice, everything, solved
from tests.random_models import enumerate_optimum, random_frame, random_truss

# Nothing that the program leaves to the verifier, but for first loading.
MODELLED = {"energy_bound": False, "dissipation_limit": False, "plastic_strain_limit": 15.0}
YIELDING = MODELLED | {"limit_states": ("shakedown",), "redundancy": 1, "target_utilisation": 1.0}


def assert_equals_enumeration(model, **options):
    ledger, optimum = solved(model, **options), enumerate_optimum(assemble(model))
    assert ledger.proved
    assert ledger.cost == pytest.approx(optimum.cost, rel=1e-6)
    assert ledger.bound <= optimum.cost * (1 + 1e-9)
    return optimum


def yields(structure, design):
    return any(state.residual.flow is not None for state in verify(structure, design).states)


@pytest.mark.parametrize("seed", range(1, 11))
def test_random_trusses(seed):
    assert_equals_enumeration(random_truss(seed))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("redundancy", [0, 2])
def test_self_weight(seed, redundancy):
    assert_equals_enumeration(random_truss(seed, redundancy=redundancy, self_weight=True))


def test_optima_that_yield():
    models = [random_truss(seed, **YIELDING) for seed in range(2, 6)]
    designs = [assert_equals_enumeration(model).design for model in models]
    assert any(d and yields(assemble(m), d) for m, d in zip(models, designs, strict=True))


@pytest.mark.parametrize("rule", ["size_rules", "max_sections", "joints"])
def test_rules_of_building(rule):
    binds = False
    for seed in range(1, 4):
        model = random_truss(seed, limit_states=("elastic",), group_count=3, **{rule: True})
        settings = replace(model.settings, max_sections=None)
        free = assemble(replace(model, size_rules=(), joints=(), settings=settings))
        binds |= enumerate_optimum(free).cost < assert_equals_enumeration(model).cost < math.inf
    assert binds


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse"])
def test_frames(limit_state):
    traits = {"group_count": 2, "redundancy": 1, "member_checks": False, "self_weight": False}
    model = random_frame(2, limit_states=(limit_state,), **traits)
    groups = tuple(replace(own, candidates=own.candidates[::3]) for own in model.groups)
    assert assert_equals_enumeration(replace(model, groups=groups)).design


@pytest.mark.parametrize("seed", range(2))
def test_the_optimum_of_a_frame_with_member_checks_is_admitted(seed):
    traits = {"group_count": 2, "member_checks": True, "self_weight": True, "serviceability": True}
    capacities = capacities_of(random_frame(seed, **traits))
    candidates = capacities.candidates
    design = enumerate_optimum(candidates.structure).design
    choice = tuple(map(candidates.sections.index, design, candidates.start))
    statics = formulate(capacities, everything(candidates), Deadline())
    assert admits(statics.builder.build(), statics.selection, choice)


@pytest.mark.parametrize("rows", [("shakedown",), ("shakedown", "shakedown"), ("collapse",)])
def test_the_program_of_a_truss_admits_just_the_designs_that_pass(rows):
    traits = YIELDING | {"limit_states": rows, "group_count": 2, "serviceability": True}
    capacities = capacities_of(random_truss(3, **traits))
    candidates, seen = capacities.candidates, set()
    statics = formulate(capacities, everything(candidates), Deadline())
    program = statics.builder.build()
    for choice in every_choice(candidates)[20:80:3]:
        verdict = verify(candidates.structure, candidates.design(choice))
        passed = all(found.combination.endswith(FIRST_LOADING) for found in verdict.failures)
        assert admits(program, statics.selection, choice) == passed
        seen.add(passed)
    assert seen == {True, False}


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse"])
def test_a_design_that_passes_by_the_tolerance_alone_is_kept(limit_state):
    groups = (group("CHS 60.3x5", "CHS 88.9x5"),) * 2
    # The vertical takes 1 / (1 + 2 cos^3 45) of the load, and at collapse 1 / (1 + 2 cos 45).
    share = 1 + (math.sqrt(0.5) if limit_state == "elastic" else math.sqrt(2))
    load = 355e6 * groups[0].section.area * share * (1 + 9e-7)
    model = three_bar_hanger(
        load, 0.0, limit_state, groups, "permanent", whole_structure_checks=False
    )
    assert solved(model).best == (0, 2)


def test_residual_displacement_decides():
    """With the vertical at yield, the tip sinks as the diagonals alone stretch under the rest."""
    groups = (group("CHS 60.3x5", "CHS 88.9x5"),) * 2
    area = groups[0].section.area
    sag = (600e3 - 355e6 * area) * 3 * math.sqrt(2) / (210e9 * area)
    model = three_bar_hanger(600e3, 0.0, groups=groups)
    (row,) = model.combinations
    model = replace(model, combinations=(row, replace(row, limit_state="serviceability")))
    for share, admitted in ((1.001, True), (0.999, False)):
        limited = capacities_of(replace(model, limits=(Limit("y", -share * sag, math.inf, 0),)))
        statics = formulate(limited, everything(limited.candidates), Deadline())
        assert admits(statics.builder.build(), statics.selection, (0, 2)) == admitted


def test_first_loading_is_settled_by_the_verifier():
    groups = (group("CHS 60.3x5", "CHS 88.9x5"), group("CHS 76.1x3.2", "CHS 168.3x8"))
    model = three_bar_hanger(550e3, 80e3, groups=groups)
    capacities = capacities_of(model)
    statics = formulate(capacities, everything(capacities.candidates), Deadline())
    assert admits(statics.builder.build(), statics.selection, (0, 2))
    assert assert_equals_enumeration(model).design != model.named_design()


def test_the_optimum_of_a_plate_is_admitted():
    capacities = capacities_of(example("plate_catalog"))
    candidates = capacities.candidates
    statics = formulate(capacities, everything(candidates), Deadline())
    names = [section.name for section in candidates.sections]
    program = statics.builder.build()
    for thicknesses, good in (((32, 32, 32, 30, 30, 28), True), ((28,) * 6, False)):
        pairs = zip(thicknesses, candidates.start, strict=False)
        choice = tuple(names.index(f"PL {thickness}", start) for thickness, start in pairs)
        assert passes(candidates.structure, candidates.design(choice)) == good
        assert admits(program, statics.selection, choice) == good


def unusual_hangers():
    groups = (group("CHS 48.3x4", "CHS 60.3x5", "CHS 88.9x5", "CHS 114.3x5"),) * 2
    model = three_bar_hanger(600e3, 30e3, groups=groups)
    (row,) = model.combinations
    yield replace(model, groups=(*groups, groups[0]))
    yield replace(model, loads=())
    yield replace(model, members=(*model.members, Member("between supports", 1, 2, 0)))
    yield replace(model, nodes=tuple(replace(n, held=frozenset("xy")) for n in model.nodes))
    yield replace(model, settings=replace(model.settings, objective="cost"))
    yield replace(model, cases=(Case("down", 0.5, 1.0), Case("side", -1.0, -0.2)))
    spectrum = Spectrum("EC8 type 1", ground_acceleration=3.0)
    for limit_state in ("elastic", "shakedown", "collapse"):
        yield replace(
            model,
            cases=(*model.cases, Case("quake", -1.0, 1.0, spectrum)),
            combinations=(replace(row, limit_state=limit_state, factors=(1.0, 0.0, 1.0)),),
            masses=(Mass(0, "x", 20e3),),
        )


@pytest.mark.parametrize("model", list(unusual_hangers()))
def test_unusual_models(model):
    """An empty group, no load, a bar or a whole truss that cannot move, no prices, ranges that
    leave out zero, and earthquakes.
    """
    optimum = assert_equals_enumeration(model)
    assert equilibrium_bound(capacities_of(model), Deadline()) <= optimum.cost * (1 + 1e-12)


def test_through_pulp():
    assert_equals_enumeration(random_truss(3, **YIELDING), solver="HiGHS")


def test_a_cutoff_below_the_optimum_leaves_no_design():
    model = random_truss(1)
    ledger = solved(model, cutoff=enumerate_optimum(assemble(model)).cost * 0.9999)
    assert ledger.proved and ledger.best is None


def test_a_bound_on_some_candidates_is_no_bound_on_all():
    capacities = capacities_of(random_truss(1))
    candidates = capacities.candidates
    optimum = enumerate_optimum(candidates.structure)
    allowed = np.array([section not in optimum.design for section in candidates.sections])
    ledger = Ledger(candidates, SearchOptions(), Deadline())
    bound = solve_exactly(ledger, capacities, allowed)
    assert optimum.cost < bound == pytest.approx(ledger.cost, rel=1e-5)
    assert ledger.bound == 0


def test_a_time_limit_leaves_a_true_bound_and_no_proof():
    ledger = solved(example("seventy_two_bar"), seconds=1.0)
    assert not ledger.proved
    assert ledger.bound <= 174.879


def test_a_model_that_is_too_large_is_given_up(monkeypatch, tmp_path):
    monkeypatch.setattr(formulation, "_MOST_ENTRIES", 10)
    ledger = solved(random_truss(1))
    assert (ledger.best, ledger.bound, ledger.proved) == (None, 0.0, False)
    with pytest.raises(InputError, match="list fewer sections"):
        write_exact_model(ledger.candidates.structure, tmp_path / "model.lp")


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_written_model_has_the_same_optimum(tmp_path, suffix):
    structure = assemble(random_truss(3, **YIELDING))
    write_exact_model(structure, tmp_path / f"model{suffix}")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / f"model{suffix}"))
    highs.run()
    optimum = enumerate_optimum(structure)
    assert highs.getObjectiveValue() == pytest.approx(optimum.cost, rel=1e-4)
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    picked = [name for name, value in values if name.startswith("pick") and value > 0.5]
    names = [section.name.replace(" ", "_").replace(".", "_") for section in optimum.design]
    assert sorted(name.split("_", 2)[2] for name in picked) == sorted(names)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_cbc_reads_a_written_model(tmp_path, suffix):
    try:
        cbc = pulp.getSolver(check_solver("CBC")).path
    except InputError:
        pytest.skip("PuLP 4 comes without CBC")
    structure, path = assemble(random_truss(3, **YIELDING)), tmp_path / f"model{suffix}"
    write_exact_model(structure, path)
    command = [cbc, path, "-preprocess", "off", "-solve"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    objective = float(re.search(r"Objective value: +(\S+)", log)[1])
    assert objective == pytest.approx(enumerate_optimum(structure).cost, rel=1e-4)
