"""Optimises a seeded model with the product, and has the judge try the design."""

from dataclasses import replace
from typing import NamedTuple

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from tests.nonlinear.judge import Failure, judge, service_utilisation
from tests.nonlinear.models import random_model

# No design may fail below this share of its design loads.
LEAST_FACTOR = 0.98


class Reserve(NamedTuple):
    """`design` and `failure` are None where the search found nothing."""

    seed: int
    design: tuple | None = None
    failure: Failure | None = None
    service: float = 0.0


def reserve(seed, seconds=5.0, whole_structure_checks=True, **judging):
    model = random_model(seed)
    settings = replace(model.settings, whole_structure_checks=whole_structure_checks)
    model = replace(model, settings=settings)
    verdict = search(assemble(model), SearchOptions(threads=1), Deadline(seconds)).verdict
    if verdict is None:
        return Reserve(seed)
    design = verdict.design
    return Reserve(
        seed, design, judge(model, design, **judging), service_utilisation(model, design)
    )
