"""Follows stable equilibrium along a straight path of loads, by Newton's method."""

from typing import NamedTuple

import numpy as np

# A path ends where a step of this share of its length, at most, cannot be taken.
RESOLUTION = 1e-3
_LARGEST_STEP = 0.25
# In radians, for one iteration and for one step. More could leap over a snap-through unseen.
_LARGEST_TURN = 0.004
_RUNAWAY = 0.05
_ITERATIONS = 100
_TOLERANCE = 1e-7


class State(NamedTuple):
    loads: np.ndarray
    displacements: np.ndarray
    plastic: np.ndarray


class Reached(NamedTuple):
    """The last stable state, its share of the path, and what ended the path early, if anything."""

    state: State
    share: float
    cause: str | None


def unloaded(segments):
    return State(np.zeros(segments.mesh.size), np.zeros(segments.mesh.size), segments.virgin)


def follow(segments, state, loads):
    """From `state` to `loads`, or to the first limit point, bifurcation or brittle limit."""
    start, share, step, solve, grow = state.loads, 0.0, _LARGEST_STEP, None, True
    while share < 1:
        step = min(step, 1 - share)
        found = _equilibrium(segments, state, start + (share + step) * (loads - start), solve)
        if isinstance(found, str):
            if step <= RESOLUTION:
                return Reached(state, share, found)
            step, grow = step / 2, False
        else:
            (state, solve), share = found, share + step
            # After a failure, bisect towards it; go on faster if it was the step's length alone.
            grow = grow or step <= RESOLUTION
            step = min(2 * step, _LARGEST_STEP) if grow else step / 2
    return Reached(state, 1.0, None)


def _equilibrium(segments, state, loads, solve):
    """The state and its tangent's solver, or why there is none. `solve` makes the first guess."""
    mesh, displacements = segments.mesh, state.displacements
    largest_load = np.abs([loads, state.loads]).max() or np.inf
    tolerance = _TOLERANCE * min(10 * largest_load, *(one.squash_load for one in mesh.fibres))
    # Yielded fibres may unload where a path begins, so it begins with the elastic tangent.
    solve = solve or _elastic_solver(segments, state)
    residual = loads - state.loads
    for _ in range(_ITERATIONS):
        if solve is None or segments.largest_turn(displacements - state.displacements) > _RUNAWAY:
            return "instability"
        move = solve(residual)
        move *= _LARGEST_TURN / max(segments.largest_turn(move), _LARGEST_TURN)
        displacements, response = _line_search(
            segments, state, loads, displacements, move, residual
        )
        residual, solve = loads - response.forces, mesh.solver(response.stiffnesses())
        if solve and np.abs(residual).max() < tolerance:
            found = State(loads, displacements, response.plastic)
            return segments.broken(response) or (found, solve)
    return "no convergence"


def _elastic_solver(segments, state):
    eased = segments.respond(state.displacements * (1 - 1e-7), state.plastic)
    return segments.mesh.solver(eased.stiffnesses())


def _line_search(segments, state, loads, displacements, move, residual):
    """Shortens a move that passes far beyond the least energy, as where fibres stop yielding."""
    descent = residual @ move
    low, high, length = (0.0, descent), None, 1.0
    for _ in range(12):
        reached = displacements + length * move
        response = segments.respond(reached, state.plastic)
        slope = (loads - response.forces) @ move
        if slope < -0.8 * descent:
            high = (length, slope)
        elif high is None or slope < 0.8 * descent:
            break
        else:
            low = (length, slope)
        length = low[0] + (high[0] - low[0]) * np.clip(low[1] / (low[1] - high[1]), 0.2, 0.8)
    return reached, response
