"""The state of least complementary energy, for bars."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import null_space
from scipy.optimize import linprog, minimize

from catalog_design.mechanics import conditions as programs
from catalog_design.mechanics import residual
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.conditions import Conditions
from catalog_design.mechanics.residual import residual_state
from catalog_design.model import Combination, InputError, Member, Model, NodeLoad, Section, Settings
from catalog_design.solvers import least_distance
from catalog_design.solvers.conic import ConicSolution
from tests.builders import case, group, node, three_bar_hanger

AREA = 1e-3
YIELD, RIGIDITY = 355e6 * AREA, 210e9 * AREA
FIRST_YIELD, COLLAPSE = (1 + 0.5**0.5) * YIELD, (1 + 2**0.5) * YIELD


def bars(area=AREA):
    return group(Section("bar", "custom", area, thickness=0.01))


def posed(model):
    analysis = Analysis(assemble(model), model.named_design())
    envelopes = [analysis.envelope(box) for box in analysis.structure.boxes()]
    return analysis, Conditions.over(
        analysis.structure.domain(analysis.design, envelopes), envelopes
    )


def hanger(load, kind="variable"):
    return posed(three_bar_hanger(load, 0, groups=(bars(), bars()), kind=kind, member_checks=False))


def braced_grid(seed, size=3):
    """Cross-braced panels of scattered areas, under three loads that vary on their own."""
    rng = np.random.default_rng(seed)
    places = [(x, y) for y in range(size) for x in range(size)]
    nodes = [node(i, *p, held="x y" * (p[1] == 0)) for i, p in enumerate(places)]
    pairs = [
        (i, j)
        for j, b in enumerate(places)
        for i, a in enumerate(places[:j])
        if b[1] > 0 and max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1
    ]
    loaded = rng.integers(size, size**2, 3)
    return Model(
        groups=tuple(bars(AREA * share) for share in rng.uniform(0.3, 3, len(pairs))),
        nodes=tuple(nodes),
        members=tuple(Member(str(k), i, j, k) for k, (i, j) in enumerate(pairs)),
        cases=(case("g"), case("q", "variable"), case("w", "variable")),
        loads=tuple(
            NodeLoad(c, int(at), d, YIELD * rng.normal())
            for c, at in enumerate(loaded)
            for d in "xy"
        ),
        combinations=(Combination("ULS", "shakedown", (1.0, 1.0, 1.0)),),
        settings=Settings(member_checks=False),
    )


def dense_rows(analysis, conditions):
    """Self-stresses; each row's utilisation per unit of them; and its elastic utilisation."""
    rows = conditions.rows
    basis = null_space(analysis.structure.equilibrium.toarray()) * YIELD
    effect = basis[rows.point] * (rows.direction[:, 0] / rows.resistance)[:, None]
    return basis, effect, conditions.elastic[:, 0] * rows.direction[:, 0] / rows.resistance


def at_share_of_limit(seed, share):
    """Loaded from first yield (0) to the shakedown limit (1), which SciPy's LP finds."""
    analysis, conditions = posed(braced_grid(seed))
    _, effect, elastic = dense_rows(analysis, conditions)
    cost = np.append(np.zeros(effect.shape[1]), -1)
    rows = np.column_stack([effect, elastic])
    limit = linprog(cost, rows, np.ones(len(rows)), bounds=(None, None)).x[-1]
    factor = share * limit + (1 - share) / elastic.max()
    return analysis, replace(conditions, elastic=conditions.elastic * factor)


@pytest.fixture(params=["active set", "interior point"])
def either_path(request, monkeypatch):
    if request.param == "interior point":
        monkeypatch.setattr(residual, "_MOST_DENSE_ROWS", 0)


def test_nothing_is_left_below_first_yield():
    state = residual_state(*hanger(0.999 * FIRST_YIELD))
    assert state.flow is None
    assert not state.forces.any()


def test_the_hanger_after_its_middle_bar_yields(either_path):
    load = 2.1 * YIELD
    state = residual_state(*hanger(load))
    middle = YIELD - load * YIELD / FIRST_YIELD
    assert state.forces == pytest.approx(middle * np.array([-(0.5**0.5), 1, -(0.5**0.5)]))
    sag = (load - YIELD) * 3 * 2**0.5 / RIGIDITY
    assert state.flow.strains[:, 0] == pytest.approx([0, sag - 3 * YIELD / RIGIDITY, 0], abs=1e-9)
    assert state.flow.displacements[1] == pytest.approx(
        -sag + load / FIRST_YIELD * 3 * YIELD / RIGIDITY
    )


@pytest.mark.parametrize(
    ("excess", "exists"), [(-1e-9, True), (0, True), (5e-7, True), (2e-6, False), (0.1, False)]
)
def test_a_design_on_its_mechanism_has_a_state_within_the_tolerance(either_path, excess, exists):
    state = residual_state(*hanger(COLLAPSE * (1 + excess)))
    assert (state is not None) == exists
    if exists:
        assert state.forces[1] == pytest.approx(YIELD * (1 - COLLAPSE / FIRST_YIELD), rel=1e-5)


def test_a_mechanism_can_flow_without_end(either_path):
    flow = residual_state(*hanger(COLLAPSE)).flow
    assert flow.largest(np.ones((1, len(flow.point))))[0] == np.inf


def test_no_residual_force_helps_against_alternating_yield(either_path):
    assert residual_state(*hanger(1.001 * FIRST_YIELD, "reversing")) is None


def test_bars_in_series_share_their_elongation_in_any_proportion(either_path):
    """Two bars and a strong one on a line between walls, loaded where the strong one starts."""
    model = Model(
        groups=(bars(), bars(3 * AREA)),
        nodes=tuple(node(x, x, 0, held="x y" if x in (0, 3) else "y") for x in range(4)),
        members=(Member("a", 0, 1, 0), Member("b", 1, 2, 0), Member("c", 2, 3, 1)),
        cases=(case("push"),),
        loads=(NodeLoad(0, 2, "x", 8 * YIELD),),
        combinations=(Combination("ULS", "shakedown", (1.0,)),),
        settings=Settings(member_checks=False),
    )
    strong = replace(model.groups[1], strength_factor=10.0)
    analysis, conditions = posed(replace(model, groups=(model.groups[0], strong)))
    flow, total = residual_state(analysis, conditions).flow, (7 / 3 - 2) * YIELD / RIGIDITY
    assert flow.strains[:, 0] == pytest.approx([total / 2, total / 2, 0], rel=1e-4, abs=1e-12)
    each = sparse.csr_array(np.eye(6)[[0, 2]])
    most, negated_least = flow.extremes(sparse.csr_array((2, 8)), each)
    assert most == pytest.approx([total, total], rel=1e-6)
    assert negated_least == pytest.approx([0, 0], abs=1e-6 * total)


@pytest.mark.parametrize("seed", range(8))
def test_both_paths_agree_with_a_general_optimiser(either_path, seed):
    analysis, conditions = at_share_of_limit(seed, 0.8)
    basis, effect, elastic = dense_rows(analysis, conditions)
    energy = basis.T / analysis.stiffness @ basis * RIGIDITY / YIELD**2
    found = minimize(
        lambda x: (x @ energy @ x / 2, energy @ x),
        np.zeros(len(energy)),
        jac=True,
        constraints={"type": "ineq", "fun": lambda x: 1 - elastic - effect @ x},
        options={"ftol": 1e-14},
    )
    state = residual_state(analysis, conditions)
    assert state.forces == pytest.approx(basis @ found.x, abs=1e-5 * YIELD)
    if state.flow is not None:
        stretch = analysis.structure.elements.equilibrium.T @ state.flow.displacements
        expected = state.forces / analysis.stiffness + state.flow.strains[:, 0]
        assert stretch == pytest.approx(expected, abs=1e-6 * YIELD / RIGIDITY)


@pytest.mark.parametrize("seed", range(8))
def test_a_state_exists_exactly_up_to_melans_limit(either_path, seed):
    analysis, conditions = at_share_of_limit(seed, 1.0)
    assert residual_state(analysis, conditions) is not None
    assert residual_state(analysis, conditions.widened(1 - 3e-6)) is None


def _out_of_iterations(*args, **kwargs):
    raise RuntimeError("Maximum number of iterations reached.")


@pytest.mark.parametrize(
    "broken", [_out_of_iterations, lambda matrix, *args, **kwargs: (np.ones(matrix.shape[1]), 0.0)]
)
def test_a_failure_of_the_active_set_method_changes_no_answer(monkeypatch, broken):
    expected = residual_state(*hanger(2.1 * YIELD)).forces
    monkeypatch.setattr(least_distance, "nnls", broken)
    assert residual_state(*hanger(2.1 * YIELD)).forces == pytest.approx(expected)
    assert residual_state(*hanger(1.01 * COLLAPSE)) is None


@pytest.mark.parametrize("status", ["failed", "solved"])
def test_a_failure_of_the_cone_solver_is_neither_a_state_nor_the_lack_of_one(monkeypatch, status):
    """It fails, or returns zeros as a solution, on all but Melan's program."""
    solve = programs.solve_conic

    def broken(program, cautious=False):
        if not program.quadratic.nnz:
            return solve(program, cautious)
        return ConicSolution(status, np.zeros(len(program.linear)), np.zeros(len(program.offset)))

    monkeypatch.setattr(residual, "_MOST_DENSE_ROWS", 0)
    monkeypatch.setattr(programs, "solve_conic", broken)
    assert residual_state(*hanger(1.01 * COLLAPSE)) is None
    with pytest.raises(InputError, match="could not be solved reliably"):
        residual_state(*hanger(2.1 * YIELD))
