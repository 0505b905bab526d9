"""When a computation has to stop, and how to stop it from deep inside."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar


class Deadline:
    """A time limit in seconds from now, which Ctrl-C or another thread can bring forward.

    It reaches every solver of a run, so it also gathers their `breakdowns`, in words. Deadlines
    that are made from it share that list.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self._start = time.monotonic()
        self._seconds = seconds
        self._cancelled = False
        self.breakdowns: list[str] = []

    def cancel(self) -> None:
        self._cancelled = True

    def shorten(self, seconds: float) -> None:
        """End after this many more seconds at the latest."""
        self._seconds = min(self._seconds, self.elapsed + seconds)

    @property
    def cancelled(self) -> bool:
        return self._cancelled

    def sooner(self, seconds: float) -> "Deadline":
        """A deadline on the same clock that ends after this many more seconds, or with this one."""
        return _Sooner(self, seconds)

    def afresh(self, seconds: float) -> "Deadline":
        """One of this many seconds whatever is left of this one, but which is cancelled with it."""
        return _Afresh(self, seconds)

    def at_least(self, seconds: float) -> "Deadline":
        """One that ends with this one, but in any case not before this many more seconds."""
        return _AtLeast(self, seconds)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancelled else max(0.0, self._seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining <= 0


class _Afresh(Deadline):
    def __init__(self, whole: Deadline, seconds: float) -> None:
        super().__init__(whole.elapsed + seconds)
        self._start, self._whole, self.breakdowns = whole._start, whole, whole.breakdowns

    @property
    def cancelled(self) -> bool:
        return super().cancelled or self._whole.cancelled


class _Sooner(_Afresh):
    @property
    def remaining(self) -> float:
        return min(super().remaining, self._whole.remaining)


class _AtLeast(_Afresh):
    @property
    def remaining(self) -> float:
        return max(super().remaining, self._whole.remaining)


class OutOfTimeError(Exception):
    """The deadline passed before a piece of work was complete."""


_ENFORCED: ContextVar[Deadline | None] = ContextVar("enforced", default=None)


@contextmanager
def enforced(deadline: Deadline) -> Iterator[None]:
    """Leave the block at its first `checkpoint` after the deadline, and go on behind it.

    This holds for the calling thread alone, and takes the place of any outer deadline.
    """
    token = _ENFORCED.set(deadline)
    try:
        with suppress(OutOfTimeError):
            yield
    finally:
        _ENFORCED.reset(token)


def enforced_deadline() -> Deadline | None:
    return _ENFORCED.get()


def checkpoint() -> None:
    """For work that may be long and can be dropped. Outside `enforced` it does nothing."""
    if (deadline := _ENFORCED.get()) is not None and deadline.expired:
        raise OutOfTimeError
