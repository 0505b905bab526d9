"""Descents from several starts, as yielding and the classes of section make local optima."""

from catalog_design.model import InputError
from catalog_design.search.continuous.descent import Descent, repair
from catalog_design.search.continuous.record import Record
from catalog_design.search.continuous.sharing import with_shared_sizes
from catalog_design.search.continuous.sizes import Sizes
from catalog_design.search.continuous.trial import Theory, Trial
from catalog_design.solvers.deadline import checkpoint

# Shares of the objective: when a start is good enough, a descent can be judged, and is done.
_ROUGH, _JUDGED, _FINE = 5e-3, 3e-4, 3e-6
# A judged descent that is this much dearer than the best may yet overtake it.
_PROMISING = 1e-3
_BISECTIONS = 5
# No further descent is begun after this many analyses.
_ENOUGH_EFFORT = 2500


def descend_from_starts(sizes: Sizes, record: Record) -> None:
    start = _lightest_even(sizes, record)
    if not sizes.groups:
        return
    theories: list[Theory] = ["elastic"]
    if any(box.combination.limit_state in ("shakedown", "collapse") for box in start.boxes):
        theories += ["ductile", "exact"]
    for theory in theories:
        if record.effort >= _ENOUGH_EFFORT or record.is_late:
            break
        try:
            _descend_across_walls(_begun(start, theory, record), record)
        except InputError:  # a trial could not be analysed; another start may fare better
            continue


def _begun(start: Trial, theory: Theory, record: Record) -> Trial:
    """An elastic design is quick to find and passes, so it is made safe before going on."""
    if theory == "exact":
        return start
    descent = Descent(start.under(theory), record)
    descent.run(_ROUGH)
    if theory == "elastic" and not descent.is_hopeless:
        repair(descent.trial, record)
    return descent.trial.under("exact")


def _lightest_even(sizes: Sizes, record: Record) -> Trial:
    """With all sizes equally far up their ranges; the strongest where even that fails."""
    top = sizes.strongest()
    chosen, low, high = Trial(sizes, top), 0.0, 1.0
    record.offer(chosen)
    for _ in range(_BISECTIONS if sizes.groups else 0):
        checkpoint()
        share = (low + high) / 2
        trial = Trial(sizes, sizes.admitted(sizes.lower * (top / sizes.lower) ** share))
        if _is_too_weak(trial, record):
            low = share
        else:
            chosen, high = trial, share
    return chosen


def _is_too_weak(trial: Trial, record: Record) -> bool:
    """Rules of proportion say nothing on whether the sizes are large enough."""
    try:
        record.offer(trial)
    except InputError:  # too slight beside the groups that keep their section
        return True
    return any(found.combination for found in trial.verdict.failures)


def _descend_across_walls(start: Trial, record: Record) -> None:
    """What is lost at a wall may be won back beyond it, so each is tried once."""
    descent, tried = _descend(start, record), set()
    while record.effort < _ENOUGH_EFFORT and not (record.is_late or descent.is_hopeless):
        wall = next((wall for wall in descent.blocked.items() if wall not in tried), None)
        if wall is None:
            break
        tried.add(wall)
        beyond = _descend(descent.trial.with_size(*wall), record)
        descent = min(descent, beyond, key=lambda one: _merit(one.trial))


def _descend(start: Trial, record: Record) -> Descent:
    descent = Descent(start, record)
    descent.run(_JUDGED)
    if (shared := with_shared_sizes(descent.trial)) is not descent.trial:
        descent = Descent(shared, record)
        descent.run(_JUDGED)
    if descent.trial.cost < record.cost * (1 + _PROMISING) and not descent.is_hopeless:
        repair(descent.trial if record.is_late else descent.run(_FINE), record)
    return descent


def _merit(trial: Trial) -> float:
    return trial.cost * (1 + 3 * trial.overload)
