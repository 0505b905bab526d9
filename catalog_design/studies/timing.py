"""Sharing a deadline among the parts of a study."""

from catalog_design.solvers.deadline import Deadline, OutOfTimeError


def require_time(deadline: Deadline) -> None:
    if deadline.expired:
        raise OutOfTimeError
