"""The amplified sway moments against a second-order analysis with eight elements a member."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigh

from catalog_design.model import NodeLoad
from tests.builders import checked, first_order, group
from tests.frames.builders import FIXED, MODULUS, PINNED, beam, frame

PIECES = 8
BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
GEOMETRIC = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30


def piece(chord, section):
    """Elastic stiffness, and that lost per unit of compression, from global to own axes."""
    length = np.hypot(*chord)
    cosine, sine = chord / length
    turn = np.kron(np.eye(2), [[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
    across, scale = np.ix_(*[[1, 2, 4, 5]] * 2), np.outer(*[[1, length] * 2] * 2)
    elastic, geometric = np.zeros((2, 6, 6))
    elastic[::3, ::3] = MODULUS * section.area / length * np.array([[1, -1], [-1, 1]])
    elastic[across] = MODULUS * section.iy / length**3 * BENDING * scale
    geometric[across] = GEOMETRIC * scale / length
    return turn, elastic @ turn, geometric @ turn


def second_order(model):
    """alpha_cr, and each member's larger end moment with the tilt towards the side loads."""
    count, pieces = len(model.nodes), []
    for member in model.members:
        chord = np.subtract(model.nodes[member.end].position, model.nodes[member.start].position)
        matrices = piece(chord / PIECES, model.groups[member.group].section)
        nodes, count = (
            [member.start, *range(count, count + PIECES - 1), member.end],
            count + PIECES - 1,
        )
        pieces += [
            (np.r_[3 * a : 3 * a + 3, 3 * b : 3 * b + 3], *matrices) for a, b in pairwise(nodes)
        ]
    tilt = np.clip(2 / model.nodes[-1].position[1] ** 0.5, 2 / 3, 1) / 200
    loads, held = np.zeros((count, 3)), np.zeros((count, 3), bool)
    for load in model.loads:
        loads[load.node] += load.value * np.array(
            [1, 0, 0] if load.direction == "x" else [-tilt, 1, 0]
        )
    held[: len(model.nodes)] = [[d in n.held for d in ("x", "y", "rz")] for n in model.nodes]
    free, moved = ~held.ravel(), np.zeros(3 * count)
    both, (stiffness, lost) = np.ix_(free, free), np.zeros((2, 3 * count, 3 * count))
    for dofs, turn, elastic, _ in pieces:
        stiffness[np.ix_(dofs, dofs)] += turn.T @ elastic
    moved[free] = np.linalg.solve(stiffness[both], loads.ravel()[free])
    squeezes = [elastic[0] @ moved[dofs] for dofs, _, elastic, _ in pieces]
    for squeeze, (dofs, turn, _, geometric) in zip(squeezes, pieces, strict=True):
        lost[np.ix_(dofs, dofs)] += squeeze * turn.T @ geometric
    moved[free] = np.linalg.solve((stiffness - lost)[both], loads.ravel()[free])
    ends = [(k - p * g)[2::3] @ moved[d] for p, (d, _, k, g) in zip(squeezes, pieces, strict=True)]
    moments = np.abs(np.reshape(ends, (len(model.members), -1))[:, [0, -1]]).max(axis=1)
    return 1 / eigh(lost[both], stiffness[both], eigvals_only=True)[-1], moments


def storeyed_frame(seed):
    rng = np.random.default_rng(seed)
    storeys, lines = int(rng.integers(1, 4)), int(rng.integers(2, 4))
    nodes = [(6 * line, 0, rng.choice([FIXED, PINNED])) for line in range(lines)]
    nodes += [
        (6 * line, y, "") for y in rng.uniform(3, 5, storeys).cumsum() for line in range(lines)
    ]
    above = range(lines, len(nodes))
    members = [beam(top - lines, top) for top in above]
    members += [beam(right - 1, right, 1) for right in above if right % lines]
    loads = [NodeLoad(0, top, "y", -rng.uniform(2e4, 2e5)) for top in above]
    loads += [NodeLoad(0, left, "x", 5e3) for left in above[::lines]]
    girder = str(rng.choice(["RHS 200x120x8", "RHS 400x200x12.5"]))
    return frame(nodes, members, loads, [group("SHS 200x10"), group(girder)])


@pytest.mark.parametrize("seed", range(14))
def test_frames_at_an_alpha_cr_of_three_and_a_half(seed):
    model = storeyed_frame(seed)
    factor = second_order(model)[0] / 3.5
    model = replace(model, loads=tuple(replace(f, value=factor * f.value) for f in model.loads))
    verdict, (alpha, moments) = checked(first_order(model)), second_order(model)
    assert verdict.sways[0].alpha == pytest.approx(alpha, rel=0.003)
    ends = [state.envelopes[0].middle()[:, 1].reshape(-1, 2) for state in verdict.second_order]
    ratio = (np.abs(ends).max(axis=(0, 2)) / moments)[moments > 0.3 * moments.max()]
    assert 0.99 < ratio.min() <= ratio.max() < 1.25
