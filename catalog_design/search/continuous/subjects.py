"""Findings under keys that outlast a change of design."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.model import Model

# A rule, a combination, and an element or a label.
Subject: TypeAlias = tuple[Rule, str, Hashable]


def subjects_of(found: Findings) -> list[Subject]:
    return [(found.rule, found.combination, one) for one in found.labels or found.element.tolist()]


def row_of(model: Model, subject: Subject) -> Subject:
    """Under its row's own name, without the additions such as ` (second order)`."""
    rule, name, place = subject
    rows = [row.name for row in model.combinations if f"{name} (".startswith(f"{row.name} (")]
    return rule, max(rows, key=len, default=name), place


def log_utilisations(findings: Iterable[Findings], target: float) -> dict[Subject, float]:
    """The logarithm of each check's share of its limit."""
    logs: dict[Subject, float] = {}
    for found in findings:
        share = found.utilisation / (target if found.rule.targeted else 1.0)
        for key, log in zip(subjects_of(found), np.log(np.clip(share, 1e-9, 1e9)), strict=True):
            logs[key] = max(log, logs.get(key, -np.inf))
    return logs


def picked(logs: Mapping[Subject, float], keys: Sequence[Subject], otherwise: Floats) -> Floats:
    return np.array([logs.get(key, value) for key, value in zip(keys, otherwise, strict=True)])
