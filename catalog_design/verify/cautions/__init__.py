"""Warnings that go with a verdict. None of them changes it."""

from collections.abc import Iterator, Sequence

from catalog_design.mechanics.analysis import Analysis
from catalog_design.verify.cautions.stability import divided_struts, truss_buckling
from catalog_design.verify.cautions.theory import theory_cautions
from catalog_design.verify.cautions.yielding import failures_on_the_way, second_order_work
from catalog_design.verify.states import State

__all__ = ["cautions_on_a_pass", "theory_cautions"]


def cautions_on_a_pass(
    analysis: Analysis, states: Sequence[State], second_order: Sequence[State]
) -> Iterator[str]:
    """How a design that meets every check may fail all the same."""
    yield from failures_on_the_way(analysis, states)
    yield from second_order_work(analysis, second_order)
    yield from truss_buckling(analysis, states)
    yield from divided_struts(analysis, states)
