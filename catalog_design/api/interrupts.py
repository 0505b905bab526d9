"""Ctrl-C as a request to finish with what has been found."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# A double press is one request. Pressing again after this long abandons the run.
_PATIENCE_S = 5.0


@contextmanager
def on_interrupt(wind_up: Callable[[], None]) -> Iterator[None]:
    """Call `wind_up` on Ctrl-C, unless the program has made other arrangements for it."""
    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    presses: list[float] = []

    def handle(*_: object) -> None:
        presses.append(time.monotonic())
        if presses[-1] - presses[0] > _PATIENCE_S:
            raise KeyboardInterrupt
        wind_up()

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
