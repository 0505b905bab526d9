"""Sharing a deadline among the parts of a study."""

from catalog_design.solvers.deadline import Deadline


class OutOfTimeError(Exception):
    """The deadline passed before a part was complete."""


def require_time(deadline: Deadline) -> None:
    if deadline.expired:
        raise OutOfTimeError
