"""Messages for the user, which stay a while and never block."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from logging.handlers import QueueHandler
from queue import SimpleQueue

from terrainview.errors import InputError, MachineError
from terrainview.gpu.context import GL_FAILURES, explain_gl_failure

# The viewer outlives these.
EXPECTED = (InputError, MachineError, OSError, MemoryError, *GL_FAILURES)
_MOST = 4
_INFO_SECONDS = 5.0
_ERROR_SECONDS = 30.0
_LETTERS_PER_SECOND = 25.0  # a longer message stays longer
_LOGGED: SimpleQueue[logging.LogRecord] = SimpleQueue()
_COLLECTOR = QueueHandler(_LOGGED)


@dataclass(frozen=True)
class Notice:
    text: str
    is_error: bool
    until: float  # on time.perf_counter()


@contextmanager
def collecting_warnings() -> Iterator[None]:
    """Keep what the package logs on any thread for `Notices.take_warnings`.

    What is left at the end is dropped, so that no later viewer shows it.
    """
    logger = logging.getLogger("terrainview")
    logger.addHandler(_COLLECTOR)
    try:
        yield
    finally:
        logger.removeHandler(_COLLECTOR)
        while not _LOGGED.empty():
            _LOGGED.get()


def explain(error: BaseException) -> str:
    if isinstance(error, GL_FAILURES):
        return explain_gl_failure(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for that. Try a smaller size."
    if isinstance(error, OSError) and error.strerror:
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror}. Nothing was lost; try another file or folder."
    return str(error)


class Notices:
    def __init__(self) -> None:
        self.shown: list[Notice] = []

    def info(self, text: str) -> None:
        self._add(text, False, _INFO_SECONDS)

    def error(self, text: str) -> None:
        self._add(text, True, _ERROR_SECONDS)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Show bad input or a fault of the machine as a notice, and carry on."""
        try:
            yield
        except EXPECTED as error:
            self.error(explain(error))

    def take_warnings(self) -> bool:
        """Show what was logged, and say whether there was anything."""
        count = _LOGGED.qsize()
        for _ in range(count):
            self._add(_LOGGED.get().getMessage(), False, _ERROR_SECONDS)
        return bool(count)

    def dismiss(self, notice: Notice) -> None:
        self.shown = [other for other in self.shown if other is not notice]

    def expire(self) -> bool:
        """Drop those whose time is up, and say whether there were any."""
        count, now = len(self.shown), time.perf_counter()
        self.shown = [notice for notice in self.shown if notice.until > now]
        return len(self.shown) != count

    def _add(self, text: str, is_error: bool, seconds: float) -> None:
        until = time.perf_counter() + seconds + len(text) / _LETTERS_PER_SECOND
        others = [notice for notice in self.shown if notice.text != text]
        self.shown = [*others, Notice(text, is_error, until)][-_MOST:]
