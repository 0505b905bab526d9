"""Ctrl-C, and for the command line also SIGTERM and SIGHUP, as a request to finish.

This is loaded before anything slow, and needs only the standard library.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_SIGNALS = tuple(getattr(signal, name) for name in _NAMES if hasattr(signal, name))
# A double press is one request. Pressing again after this long abandons the run.
_PATIENCE_S = 5.0
_RETRY_S = 0.05


class _Handler:
    """Calls `wind_up`. Without one there is nothing to keep yet, and the run is abandoned."""

    def __init__(self) -> None:
        self.wind_up: Callable[[], None] | None = None
        self._first: float | None = None

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if self._first is None:
            self._first = time.monotonic()
        is_patient = time.monotonic() - self._first <= _PATIENCE_S
        if is_patient and self.wind_up is not None:
            self.wind_up()
        elif is_patient and _is_importing(frame):
            # A library that is interrupted while it loads swallows that, or calls itself broken.
            _repeat(number)
        else:
            raise KeyboardInterrupt


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


def _repeat(number: int) -> None:
    again = threading.Timer(_RETRY_S, signal.raise_signal, [number])
    again.daemon = True
    again.start()


@contextmanager
def signals_as_interrupts() -> Iterator[None]:
    """For the whole of a command. A signal that is ignored, as under nohup, stays so."""
    handler, usual = _Handler(), (signal.SIG_DFL, signal.default_int_handler)
    taken = [number for number in _SIGNALS if signal.getsignal(number) in usual]

    def on_unraisable(lost: "sys.UnraisableHookArgs") -> None:
        """An interrupt that lands in a finaliser would be printed, and then forgotten."""
        if lost.exc_type is KeyboardInterrupt and taken:
            _repeat(taken[0])
        else:
            sys.__unraisablehook__(lost)

    sys.unraisablehook = on_unraisable
    for number in taken:
        signal.signal(number, handler)
    try:
        yield
    finally:
        # All that is left is to exit.
        for number in taken:
            signal.signal(number, signal.SIG_IGN)


@contextmanager
def on_interrupt(wind_up: Callable[[], None]) -> Iterator[None]:
    """Call `wind_up` on Ctrl-C, unless the program has made other arrangements for it.

    In a command it outlasts the block, so that no signal comes between a result and its report.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
    elif ours := [h for h in map(signal.getsignal, _SIGNALS) if isinstance(h, _Handler)]:
        ours[0].wind_up = wind_up
        yield
    elif signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        handler = _Handler()
        handler.wind_up = wind_up
        signal.signal(signal.SIGINT, handler)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    else:
        yield
