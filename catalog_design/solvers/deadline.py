"""When a computation has to stop."""

import math
import time


class Deadline:
    """A time limit in seconds from now, which Ctrl-C or another thread can bring forward."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._start = time.monotonic()
        self._seconds = seconds
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True

    @property
    def cancelled(self) -> bool:
        return self._cancelled

    def sooner(self, seconds: float) -> "Deadline":
        """A deadline on the same clock that ends after this many more seconds, or with this one."""
        return _Sooner(self, self.elapsed + seconds)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancelled else max(0.0, self._seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining <= 0


class _Sooner(Deadline):
    def __init__(self, whole: Deadline, end: float) -> None:
        super().__init__(end)
        self._start, self._whole = whole._start, whole

    @property
    def cancelled(self) -> bool:
        return super().cancelled or self._whole.cancelled

    @property
    def remaining(self) -> float:
        return min(super().remaining, self._whole.remaining)
