"""Passes on what the library says while it works: warnings, messages and progress."""
from __future__ import annotations

import atexit
import logging
import sys
import threading
import time
import warnings

from ._errors import InputError, InputWarning

_WARNING = "warning: "
_SILENT_SECONDS = 0.5
_WIDTH = 25

_is_exiting = False
_at_work: set[Listener] = set()


def thread_count(threads: int | None) -> int:
    """The library takes 0 for every core that the process may use."""
    if threads is not None and not 1 <= threads <= 4096:
        raise InputError(f"threads = {threads}: expected a whole number from 1 to 4096")
    return threads or 0


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's cell. Both redraw a line after \\r."""
    stream = sys.stderr
    return stream is not None and (type(stream).__module__.startswith("ipykernel")
                                   or stream.isatty())


class Listener:
    """Use it in a `with` in the function that the user called, so that warnings name their line."""

    def __init__(self, progress: bool | None) -> None:
        self._shows_progress = _is_watched() if progress is None else progress
        self._start = time.monotonic()
        self._shown = ""
        self._thread = threading.current_thread()
        self._has_ended = threading.Event()

    def __call__(self, messages: list[str], runs: int, share: float) -> None:
        self._stop_if_exiting()
        for text in messages:
            self._show("")
            if text.startswith(_WARNING):
                warnings.warn(text.removeprefix(_WARNING), InputWarning, stacklevel=3)
            else:
                logging.getLogger("fadeout").info(text)
        if self._shows_progress and time.monotonic() - self._start > _SILENT_SECONDS:
            filled = round(_WIDTH * share)
            self._show(f"fadeout: [{'#' * filled:.<{_WIDTH}}] {100 * share:3.0f}%, {runs:,} done")

    def __enter__(self) -> Listener:
        _at_work.add(self)
        self._stop_if_exiting()
        return self

    def __exit__(self, *_: object) -> None:
        _at_work.discard(self)
        self._has_ended.set()
        self._show("")

    def wait(self) -> None:
        # A forked process inherits the listeners of its parent, but not their threads.
        while self._thread.is_alive() and not self._has_ended.wait(0.1):
            pass

    def _stop_if_exiting(self) -> None:
        if _is_exiting and self._thread.daemon:
            raise SystemExit

    def _show(self, line: str) -> None:
        if line != self._shown:
            print(f"\r{line:<{len(self._shown)}}", end="" if line else "\r", file=sys.stderr,
                  flush=True)
            self._shown = line


@atexit.register
def _stop_daemon_threads() -> None:
    """Python aborts if it ends while a daemon thread is in the library, so these stop first."""
    global _is_exiting
    _is_exiting = True
    for listener in list(_at_work):
        listener.wait()
