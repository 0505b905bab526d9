"""The first failure as a load rises.

Passing need not be monotone: a strut can be overloaded and then relieved as other bars yield. So
the load goes up in steps, and a step between two passes is split wherever a failure could hide.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from catalog_design.studies.trials import Trial

# Twice the verifier's tolerance, so that one step beyond an exact limit fails.
PRECISION = 2e-6

# No check is taken to rise or fall more than this many times as fast as the load.
_STEEPEST = 4.0
_NARROWEST_STRETCH = 1e-3
_STEP = 1.3
_SMALL_STEPS = 6
_PATIENCE = 4
_NOTHING = 1e-12


@dataclass(frozen=True)
class Bracket:
    """Every load up to `value` passes, and `failure` is just above; None if it was not found."""

    value: float
    failure: Trial | None


def first_limit(
    attempt: Callable[[float], Trial], start: float, ceiling: float, precision: float = PRECISION
) -> Bracket:
    """Loads below `start` must pass if it does. The value is infinite if `ceiling` passes."""
    passes: list[Trial] = []
    failures: list[Trial] = []
    widths: list[float] = []
    multiplier: float | None = start
    while multiplier is not None:
        trial = attempt(multiplier)
        (passes if trial.passed else failures).append(trial)
        failures.sort(key=lambda each: each.multiplier)
        least = failures[0].multiplier if failures else math.inf
        passes = sorted((p for p in passes if p.multiplier < least), key=lambda p: p.multiplier)
        if not passes:
            multiplier = 0.0 if least > 0 else None
        elif not failures and passes[-1].multiplier < ceiling:
            multiplier = min(_further(passes, precision), ceiling)
        elif failures and least - passes[-1].multiplier > precision * least > precision * _NOTHING:
            widths.append(least - passes[-1].multiplier)
            stalls = len(widths) > _PATIENCE and widths[-1] > widths[-1 - _PATIENCE] / 2
            multiplier = _closer(passes, failures, precision, stalls)
        else:
            multiplier, widths = _doubtful(passes, precision), []
    if not failures:
        return Bracket(math.inf, None)
    return Bracket(passes[-1].multiplier if passes else 0.0, failures[0])


def _further(passes: list[Trial], precision: float) -> float:
    last = passes[-1]
    if last.multiplier == 0:
        return 1.0
    step = _STEP * 2.0 ** max(0, len(passes) - _SMALL_STEPS)
    if last.overall < 1 - precision and not last.yielding:
        # In proportion, nothing happens before the most used check is used up.
        step = max(step, 1 / max(last.overall, _NOTHING))
    elif last.use > 0:
        # A check that is nearly used up will probably be next. If it is not, the steps grow.
        aim = 1 / last.use
        if len(passes) > 1 and (before := passes[-2]).use < last.use:
            aim = (
                _secant((before.multiplier, before.use), (last.multiplier, last.use))
                / last.multiplier
            )
        step = min(step, max(1 + 0.9 * precision * 8.0 ** (len(passes) - 1), aim))
    return last.multiplier * step


def _closer(passes: list[Trial], failures: list[Trial], precision: float, stalls: bool) -> float:
    """Where the failing check should reach one; the middle if such guesses are not closing in."""
    low, high = passes[-1].multiplier, failures[0].multiplier
    known = [(each.multiplier, each.use) for each in failures[:2]]
    if low > 0 and failures[0].unsettled is None:
        known += [(each.multiplier, each.use) for each in passes[-2:] if each.use > 0]
    if len(known) == 1:
        known.append((0.0, passes[-1].overall if low == 0 else 0.0))
    guess = _secant(*sorted(known, key=lambda point: abs(point[1] - 1))[:2])
    margin = 0.9 * precision
    if stalls or not low * (1 - margin) < guess < high * (1 + margin):
        return (low + high) / 2 if low > 0 else high / 4
    return min(max(guess, low * (1 + margin)), high * (1 - margin))


def _secant(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Through two points (multiplier, use), to a use of one. NaN unless the line rises."""
    slope = (one[1] - other[1]) / (one[0] - other[0]) if one[0] != other[0] else math.nan
    return one[0] + (1 - one[1]) / slope if 0 < slope < math.inf else math.nan


def _doubtful(passes: list[Trial], precision: float) -> float | None:
    """While the same rows yield the forces are linear in the load, and no failure can hide."""
    preloaded = passes[0].multiplier == 0 and passes[0].use > 0
    narrowest = max(_NARROWEST_STRETCH, 100 * precision)
    for below, above in pairwise(passes):
        scale = max(above.multiplier, passes[-1].multiplier / (1 if preloaded else _STEEPEST))
        stretch = (above.multiplier - below.multiplier) / scale
        used = below.use + above.use
        within_reach = used > 0 and (used + _STEEPEST * stretch) / 2 > 1
        if below.yielding != above.yielding and stretch > narrowest and within_reach:
            return (below.multiplier + above.multiplier) / 2
    return None
