"""Work on other threads, with progress and cancel. Results arrive on the main thread."""

import threading
import time
import traceback
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from terrainview.viewer.notices import EXPECTED, Notices, explain

T = TypeVar("T")


class Cancelled(BaseException):
    """Unwinds a job's work. Not an `Exception`, so that no reader takes it for a bad file."""


class Job:
    def __init__(
        self,
        title: str,
        work: Callable[["Job"], Any],
        done: Callable[[Any], object] | None,
        key: Hashable,
        wake: Callable[[], None],
    ) -> None:
        self.title = title
        self.key = key
        self.fraction: float | None = None
        self.cancelled = False
        self.finished = False
        self.started = time.perf_counter()
        self._work, self._done, self._wake = work, done, wake
        self._result: Any = None
        self._error: Exception | None = None
        self.thread = threading.Thread(target=self._run, name=title, daemon=True)

    def progress(self, fraction: float, *_: object) -> None:
        """For the work to call, from 0 to 1. This is where a cancelled job stops."""
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction

    def cancel(self) -> None:
        self.cancelled = True

    def _run(self) -> None:
        try:
            self._result = self._work(self)
        except Cancelled:
            pass
        except Exception as error:
            self._error = error
        finally:
            self.finished = True
            self._wake()

    def deliver(self, notices: Notices) -> None:
        if self.cancelled:
            return
        if isinstance(self._error, EXPECTED):
            notices.error(explain(self._error))
        elif self._error is not None:
            traceback.print_exception(self._error)
            notices.error(f"{self.title or 'A background job'} failed: {self._error!r}")
        elif self._done is not None:
            with notices.catching():
                self._done(self._result)


class Jobs:
    def __init__(self, notices: Notices, wake: Callable[[], None] = lambda: None) -> None:
        self.running: list[Job] = []
        self._notices = notices
        self._wake = wake

    def start(
        self,
        title: str,
        work: Callable[[Job], T],
        done: Callable[[T], object] | None = None,
        *,
        key: Hashable = None,
    ) -> Job:
        """Run `work(job)` on a thread, then `done(result)` between frames.

        A job with a title shows a progress bar and a Cancel button. An error becomes a notice.
        A new job cancels any older one with the same `key`. The work may not touch GL or imgui.
        """
        self.cancel(key)
        job = Job(title, work, done, key, self._wake)
        self.running.append(job)
        job.thread.start()
        return job

    def cancel(self, key: Hashable) -> None:
        for job in self.running:
            if key is not None and job.key == key:
                job.cancel()

    def busy(self, key: Hashable) -> bool:
        return any(job.key == key and not job.cancelled for job in self.running)

    def collect(self) -> bool:
        """Deliver what has finished, and say whether anything had."""
        finished = [job for job in self.running if job.finished]
        for job in finished:
            self.running.remove(job)
            job.deliver(self._notices)
        return bool(finished)

    def close(self, timeout: float = 5.0) -> None:
        """Cancel everything, and give the work time to remove its partial files."""
        deadline = time.perf_counter() + timeout
        for job in self.running:
            job.cancel()
        for job in self.running:
            job.thread.join(max(deadline - time.perf_counter(), 0.0))
