"""Walks of local MILPs, from the given design, from the relaxed optimum and from kicks."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.base import Base, shares_of
from catalog_design.search.local.context import Context
from catalog_design.search.local.relaxed import relaxed_optimum
from catalog_design.search.local.step import Step, Stride


def improve_locally(ledger: Ledger, capacities: Capacities, start: Choice, effort: int = 1) -> None:
    context = Context(ledger, capacities)
    candidates = ledger.candidates
    reach = Stride(
        width=3 + min(effort, 5), span=1.4 + 0.2 * min(effort, 5), optimism=0.01 * (effort > 1)
    )
    if effort == 1:
        _walk(context, relaxed_optimum(context, shares_of(candidates, start), 15), reach, 2)
    _walk(context, context.visit(ledger.best or start), reach, 2)
    rng = np.random.default_rng(effort)
    for _ in range(2 * (effort - 1)):
        shares = _kicked(context, ledger.best or start, rng)
        _walk(context, relaxed_optimum(context, shares, 12), Stride(), 2)


def _walk(context: Context, base: Base, reach: Stride, patience: int) -> None:
    candidates, ledger = context.candidates, context.ledger
    home, record, misses = base, math.inf, 0
    if base.verdict is not None and base.verdict.passed:
        record = float(base.shares @ candidates.cost)
    for _ in range(30):
        if ledger.done or misses > patience:
            return
        found = Step(context, base, reach).propose(
            min(record * (1 - 1e-6), ledger.cost * 1.02), math.isinf(record)
        )
        if not found:
            if base is home:
                return
            base, misses = home, misses + 1
            continue
        base = context.visit(found[-1])
        if context.visited[found[-1]]:
            home, record, misses = base, candidates.cost_of(found[-1]), 0
            continue
        misses += 1
        for choice in found[-2::-1]:
            if ledger.done or candidates.cost_of(choice) >= ledger.cost or ledger.offer(choice):
                break


def _kicked(context: Context, choice: Choice, rng: np.random.Generator) -> Floats:
    candidates = context.candidates
    kicked = []
    for group, position in enumerate(choice):
        own = candidates.of_group(group)
        wanted = candidates.area[position] * math.exp(rng.normal() * 1.0)
        kicked.append(own.start + int(np.abs(np.log(candidates.area[own] / wanted)).argmin()))
    return shares_of(candidates, tuple(kicked))
