"""Shorthands for the tests of the exact program."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.exact import solve_exactly
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.selection import selected_by
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp import MilpOptions, solve_program


def capacities_of(model):
    return Capacities.of(Candidates.of(assemble(model)))


def everything(candidates):
    return np.ones(len(candidates.sections), bool)


def every_choice(candidates):
    ranges = [range(a, b) for a, b in zip(candidates.start, candidates.start[1:], strict=False)]
    return sorted(product(*ranges), key=candidates.cost_of)


def solved(model, seconds=math.inf, **options):
    capacities = capacities_of(model)
    ledger = Ledger(capacities.candidates, SearchOptions("milp", **options), Deadline(seconds))
    solve_exactly(ledger, capacities)
    return ledger


def admits(program, selection, choice):
    """Whether the program, in which every candidate is allowed, has a point with this design."""
    lower = program.lower.copy()
    lower[selection] = selected_by(np.ones(len(selection), bool), choice)
    status = solve_program(replace(program, lower=lower), Deadline(), MilpOptions()).status
    assert status in ("optimal", "infeasible")
    return status == "optimal"
