"""Deadlines, checkpoints, and the ledger's view of the time."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.candidates import Candidates
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.solvers.deadline import Deadline, checkpoint, enforced
from catalog_design.verify.verifier import verify
from tests.builders import three_bar_hanger
from tests.stopping.clocks import Pressed


def test_a_part_ends_with_the_whole_and_a_fresh_deadline_only_on_ctrl_c(clock):
    whole = Deadline(10)
    clock.now = 8
    part, fresh = whole.sooner(5), whole.afresh(5)
    assert (whole.remaining, part.remaining, fresh.remaining) == (2, 2, 5)
    clock.now = 11
    assert (whole.remaining, part.remaining, fresh.remaining) == (0, 0, 2)
    whole.cancel()
    assert fresh.expired


def test_a_least_time_outlasts_a_deadline_that_is_shortened(clock):
    whole = Deadline(10)
    floor = whole.at_least(2)
    assert floor.remaining == 10
    whole.shorten(0)
    assert floor.remaining == 2
    clock.now = 2
    assert floor.expired


def test_shortening_never_lengthens(clock):
    deadline = Deadline(10)
    deadline.shorten(3)
    clock.now = 2
    deadline.shorten(3)
    assert deadline.remaining == 1


def test_a_checkpoint_leaves_only_the_innermost_block_of_its_own_thread():
    reached = []
    with enforced(Deadline(0)):
        with ThreadPoolExecutor(1) as other:
            other.submit(checkpoint).result()
        with enforced(Deadline()):
            checkpoint()
            reached.append("inner")
        checkpoint()
        reached.append("outer")
    checkpoint()
    assert reached == ["inner"]


def opened(deadline):
    """The only design carries 10 kN on bars that resist hundreds."""
    candidates = Candidates.of(assemble(three_bar_hanger(10e3, 0)))
    return Ledger(candidates, SearchOptions(), deadline), (0, 1)


def test_a_verification_that_is_cut_short_teaches_the_ledger_nothing():
    for looks in range(1000):
        ledger, choice = opened(Deadline())
        with enforced(Pressed(looks)):
            ledger.offer(choice)
        if ledger.best is not None:
            break
        assert not ledger.tried and ledger.verdict is None
        assert ledger.offer(choice)
    assert looks > 2 and ledger.best == choice


def test_a_design_that_comes_with_its_verdict_does_not_end_the_search():
    ledger, choice = opened(Deadline())
    candidates = ledger.candidates
    assert ledger.offer(choice, verify(candidates.structure, candidates.design(choice)))
    assert not ledger.done


def test_the_verdict_of_another_design_is_refused():
    ledger, choice = opened(Deadline())
    candidates = ledger.candidates
    with pytest.raises(ValueError, match="another design"):
        ledger.offer(choice, verify(candidates.structure, candidates.design(choice)[::-1]))


def test_a_slow_verifier_leaves_the_search_most_of_its_time(clock):
    ledger, choice = opened(Deadline(100))
    clock.tick = 30
    ledger.offer(choice)
    clock.tick, clock.now = 0, 70
    assert not ledger.out_of_time


def test_a_search_that_has_left_off_is_not_taken_up_again(clock):
    """A fork's quicker verification shrinks the reserve, but the proof has dropped its boxes."""
    ledger, choice = opened(Deadline(100))
    fork = ledger.fork()
    fork.offer(choice)
    clock.tick = 30
    ledger.offer(choice)
    clock.tick, clock.now = 0, 90
    assert ledger.out_of_time
    ledger.merge(fork)
    assert ledger.done
