"""The least-distance and cone solvers, on problems with closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from catalog_design.solvers.conic import ConicProgram, solve_conic
from catalog_design.solvers.least_distance import least_distance
from catalog_design.solvers.polish import polished


def discs(*centres):
    """The point nearest the origin within a distance of one from each centre."""
    return ConicProgram(
        quadratic=sparse.eye_array(2, format="csr"),
        linear=np.zeros(2),
        equalities=sparse.csr_array((0, 2)),
        rows=sparse.csr_array(np.tile([[0.0, 0], [1, 0], [0, 1]], (len(centres), 1))),
        offset=np.array([(1.0, *centre) for centre in centres]).ravel(),
        cone_size=3,
    )


def test_the_nearest_point_of_a_corner():
    normals = np.array([[-1.0, 0], [0, -1], [0.6, 0.8]]).T
    weights, exists = least_distance(normals, np.array([-3.0, -4, 9]))
    assert exists
    assert weights == pytest.approx([3, 4, 0])


def test_rows_that_contradict_each_other_give_a_certificate():
    normals, room = np.array([[1.0, 0], [0, 1], [-0.6, -0.8]]).T, np.array([1, 1, -1.5])
    weights, exists = least_distance(normals, room)
    assert not exists
    assert normals @ weights == pytest.approx([0, 0], abs=1e-12)
    assert room @ weights < 0 <= weights.min()


def test_the_tip_of_a_lens_is_polished_to_round_off():
    program = discs((3, 0.6), (3, -0.6), (2.5, 0))
    found = polished(program, solve_conic(program))
    assert found.values == pytest.approx([2.2, 0], abs=1e-12)
    assert found.multipliers == pytest.approx([1.375, 1.375, 0], abs=1e-10)


def test_a_start_that_cannot_be_polished_is_kept():
    program = discs((3, 0.6), (3, -0.6))
    start = replace(solve_conic(program), values=np.array([3.0, 0]))
    assert polished(program, start) is start


def test_discs_that_do_not_meet_are_short_by_no_more_than_half_their_gap():
    found = solve_conic(discs((0, 0), (2.5, 0)))
    assert found.status == "infeasible"
    assert 0 < found.shortfall <= 0.25 + 1e-9
