"""What the verifier finds beyond a step's own model, such as on a load path or nonlinearly.

With few sizes, each such finding is differenced by verifying the neighbours. With many that takes
too long, so a finding that refines a check of the model tightens that check by its excess instead.
"""

from collections.abc import Callable, Iterator

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Findings
from catalog_design.search.continuous.step import StepProgram
from catalog_design.search.continuous.subjects import Subject, log_utilisations, picked, row_of
from catalog_design.search.continuous.tangents import Cut
from catalog_design.search.continuous.trial import Trial
from catalog_design.solvers.deadline import checkpoint
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from catalog_design.verify.verifier import verify

FEW_SIZES = 8
_WATCHED = float(np.log(0.8))
# A limit load is only found to 0.2 %, so its difference needs a long step.
_STEP, _LONG_STEP = 1e-4, 0.03
# A logarithm that changes faster than this has jumped.
_STEEPEST = 50.0
_REMEMBERED_CUTS = 3
# The verifier reports only the worst moment of a path, so an excess is forgotten gradually.
_FADING = 0.7


class Remainder:
    """Leaves its corrections in the trial's memory, so it is made before the model's rows."""

    def __init__(self, trial: Trial, is_modelled: Callable[[Findings], bool]) -> None:
        self._trial = trial
        loaded = [found for found in trial.verdict.findings if found.combination]
        logs = log_utilisations((f for f in loaded if not is_modelled(f)), trial.target)
        self._logs = {key: log for key, log in logs.items() if log > _WATCHED}
        if len(trial.values) > FEW_SIZES:
            self._correct(log_utilisations(filter(is_modelled, loaded), trial.target))

    def _correct(self, modelled: dict[Subject, float]) -> None:
        model, known = self._trial.structure.model, self._trial.memory.corrections
        plain: dict[Subject, float] = {}
        for key, log in modelled.items():
            plain[row_of(model, key)] = max(log, plain.get(row_of(model, key), -np.inf))
        known.update({key: _FADING * excess for key, excess in known.items()})
        for key, log in list(self._logs.items()):
            if plain.get(own := row_of(model, key), -np.inf) > 2 * _WATCHED:
                known[own] = max(log - plain[own], known.get(own, 0.0))
                del self._logs[key]

    def add_to(self, program: StepProgram) -> None:
        """Some checks are only made near their limit, so those that lately failed are kept."""
        trial, cuts = self._trial, self._trial.memory.cuts
        for cut in cuts:
            moved = np.log(trial.values / cut.values)
            if 0 < np.abs(moved).max() <= 2.5 * program.move:
                logs = np.minimum(cut.logs + cut.slopes @ moved, trial.overload)
                program.add_checks([(cut.slopes, program.sizes)], logs)
        keys = [key for key, log in self._logs.items() if log > -4 * program.move - _LONG_STEP]
        if keys:
            logs = np.array([self._logs[key] for key in keys])
            slopes = np.column_stack(
                [self._slopes(keys, logs, v) for v in range(len(trial.values))]
            )
            program.add_checks([(slopes, program.sizes)], logs)
            if (failing := logs > 0).any():
                newest = Cut(logs[failing], slopes[failing], trial.values)
                cuts[:] = [newest, *cuts[: _REMEMBERED_CUTS - 1]]

    def _slopes(self, keys: list[Subject], logs: Floats, variable: int) -> Floats:
        """From the other side for a finding that has jumped or gone on the first."""
        trial, slopes = self._trial, np.full(len(keys), np.nan)
        step = _LONG_STEP if any(key[0] is LIMIT_LOAD for key in keys) else _STEP
        for value in self._beside(variable, step):
            checkpoint()
            group, section = trial.sizes.groups[variable], trial.sizes.section(variable, value)
            design = (*trial.design[:group], section, *trial.design[group + 1 :])
            found = log_utilisations(verify(trial.structure, design).findings, trial.target)
            rise = (picked(found, keys, np.nan * logs) - logs) / np.log(
                value / trial.values[variable]
            )
            slopes = np.where(np.isnan(slopes) & (np.abs(rise) < _STEEPEST), rise, slopes)
            if not np.isnan(slopes).any():
                break
        return np.asarray(np.nan_to_num(slopes))

    def _beside(self, variable: int, step: float) -> Iterator[float]:
        """A smaller size comes first, as it is the more likely to be checked again."""
        sizes, value = self._trial.sizes, float(self._trial.values[variable])
        for end in (value / (1 + step), value * (1 + step)):
            end = min(max(end, sizes.lower[variable]), sizes.upper[variable])
            if abs((reached := sizes.furthest(variable, value, end)) / value - 1) > step / 3:
                yield reached
