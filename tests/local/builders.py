"""Small searches, and determinate models whose optimum has a closed form."""

from dataclasses import replace

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Combination, Limit, Member, Model, NodeLoad, Section, Settings
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.improve import improve_locally
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline
from tests.builders import case, group, node

E, FY = 210e9, 355e6


def opened(model, deadline=None, **options):
    candidates = Candidates.of(assemble(model))
    ledger = Ledger(candidates, SearchOptions(**options), deadline or Deadline())
    return ledger, Capacities.of(candidates)


def searched(model, efforts=(), **options):
    """The ledger after resizing and a local search at each effort."""
    ledger, capacities = opened(model, **options)
    start = resize(ledger, capacities)
    for effort in efforts:
        improve_locally(ledger, capacities, ledger.best or start, effort)
    return ledger


def best_design(ledger):
    return ledger.candidates.design(ledger.best)


def rods(areas_cm2):
    return [Section(f"A{area}", "custom", area * 1e-4) for area in areas_cm2]


def chain(loads, areas_cm2=range(1, 41), limit=None, **settings):
    """Bars of 2 m that hang from each other, each a group, with a load at each lower end."""
    count = len(loads)
    return Model(
        groups=tuple(group(*rods(areas_cm2), name=f"bar {i + 1}") for i in range(count)),
        nodes=tuple(node(i, 0, -2 * i, held="x" if i else "x y") for i in range(count + 1)),
        members=tuple(Member(str(i + 1), i, i + 1, i) for i in range(count)),
        cases=(case("G"),),
        loads=tuple(NodeLoad(0, i + 1, "y", -load) for i, load in enumerate(loads)),
        combinations=(
            Combination("ULS", "elastic", (1.0,)),
            Combination("SLS", "serviceability", (1.0,)),
        ),
        limits=() if limit is None else (Limit("y", -limit, limit, node=count),),
        settings=Settings(member_checks=False, **settings),
    )


def with_group(model, index, **changes):
    groups = list(model.groups)
    groups[index] = replace(groups[index], **changes)
    return replace(model, groups=tuple(groups))
