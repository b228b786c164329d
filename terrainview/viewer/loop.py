"""Runs one function on pyglet's event loop, as often as it asks and no more.

The loop has to be pyglet's own: it alone takes Windows' messages, keeps going while the window
is dragged or resized, and avoids a crash on Apple silicon.
"""

import math
import sys
import time
from collections.abc import Callable

import pyglet

# pyglet's clock would repeat a call with no delay for ever, without taking any input. On macOS
# the loop takes one event a turn, so it needs a gap to take all that came during a frame.
_SHORTEST_DELAY = 1e-3 if sys.platform == "darwin" else 1e-6  # seconds
# The loop that pyglet uses on the M1 cannot sleep. It polls, by default 10,000 times a second.
_POLL_INTERVAL = 1 / 120  # seconds


class Loop(pyglet.event.EventDispatcher):
    def __init__(self, tick: Callable[[], float | None]) -> None:
        """`tick` returns when to call it next, on time.perf_counter(), or None to end the loop."""
        self._tick = tick
        self._due = math.inf
        self._ticking = self._once = False
        self._failure: BaseException | None = None

    def run(self, *, once: bool = False) -> None:
        """Return when the loop is ended, or with `once` after one tick."""
        self._once = once
        if self._due == math.inf:
            self.wake()
        polls = type(pyglet.app.event_loop).__name__ == "CocoaAlternateEventLoop"
        pyglet.app.run(_POLL_INTERVAL if polls else None)
        failure, self._failure = self._failure, None
        if failure is not None:
            raise failure

    def wake(self, within: float = 0.0) -> None:
        """Tick within so many seconds. Only for the main thread."""
        self._schedule(time.perf_counter() + within)

    def notify(self) -> None:
        """`wake`, for other threads."""
        pyglet.app.platform_event_loop.post_event(self, "on_notified")

    def on_notified(self) -> None:
        self.wake()

    def close(self) -> None:
        pyglet.clock.unschedule(self._fire)
        self._due = -math.inf  # nothing can be due sooner, so nothing is scheduled again

    def _schedule(self, due: float) -> None:
        if due >= self._due:
            return
        self._due, clock = due, pyglet.clock.get_default()
        clock.unschedule(self._fire)
        # The clock counts a delay from its last update, which may be a whole frame ago.
        clock.update_time()
        clock.schedule_once(self._fire, max(due - time.perf_counter(), _SHORTEST_DELAY))

    def _fire(self, _: float) -> None:
        self._due = math.inf
        if self._ticking:  # Windows and macOS may run the clock from inside a call to the window
            return
        self._ticking, due = True, None
        try:
            due = self._tick()
        except BaseException as error:  # inside a callback from the system it would be lost
            self._failure = error
        self._ticking = False
        if due is not None:
            self._schedule(due)
        if due is None or self._once:
            pyglet.app.exit()


Loop.register_event_type("on_notified")
