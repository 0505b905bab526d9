"""Standard output and standard error, set up so that neither can cost a result."""

import errno
import io
import os
import sys
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


def set_up_streams(as_json: bool) -> None:
    if as_json:
        # What solvers print themselves goes to standard error.
        sys.stdout.flush()
        sys.stdout = os.fdopen(os.dup(1), "w", encoding="utf-8")
        os.dup2(2, 1)
    sys.stdout, sys.stderr = _forgiving(sys.stdout), _forgiving(sys.stderr)


def _forgiving(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # A Windows console or pipe may lack the letters of a user's names.
    stream.reconfigure(errors="replace")
    if os.name != "posix":
        return stream
    outlet = io.BufferedWriter(_Outlet(os.dup(stream.fileno())))
    return io.TextIOWrapper(outlet, stream.encoding, stream.errors, line_buffering=True)


class _Outlet(io.FileIO):
    """Drops what is written once the reader has gone, as the report may be still to come."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(descriptor, "w")
        self._hang_up = errno.EIO if self.isatty() else errno.EPIPE

    def write(self, content: "ReadableBuffer", /) -> int:
        try:
            return super().write(content)
        except OSError as error:
            if error.errno != self._hang_up:
                raise
            return memoryview(content).nbytes
