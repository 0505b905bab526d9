"""Everything that `analyze` says of a design."""

from collections.abc import Mapping
from dataclasses import dataclass

from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.loading import rising, strength_boxes, unlimited
from catalog_design.studies.multipliers import Multiplier, elastic_limit, explained, limit_above
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import verify


@dataclass(frozen=True, eq=False)
class Study:
    verdict: Verdict
    multipliers: Mapping[str, Multiplier]
    warnings: tuple[str, ...] = ()


def study_design(structure: Structure, design: Design, deadline: Deadline) -> Study:
    verdict = verify(structure, design)
    bare = unlimited(structure, energy=True)
    loading = rising(bare.model, strength_boxes(bare))
    elastic = elastic_limit(bare, design, loading)
    multipliers = {"elastic": explained(bare, design, loading, elastic)}
    states: tuple[LimitState, ...] = ("shakedown", "collapse")
    for state in states:
        judged = loading.judged_as(bare.model, state)
        bracket = limit_above(bare, design, judged, elastic.value)
        multipliers[state] = explained(bare, design, judged, bracket)
    return Study(verdict, multipliers, verdict.warnings)
