"""Keeps drafts of unsaved work, and offers those that earlier viewers left."""

import time
from contextlib import suppress
from pathlib import Path

from terrainview.errors import InputError
from terrainview.scene.history import Origin, State, same_work
from terrainview.scene.recovery import Recovery
from terrainview.viewer.jobs import Job
from terrainview.viewer.session import OPENING, Session, prepare

_INTERVAL = 0.5  # seconds between drafts
_MOST_SCENES = 5  # with unsaved work at once; the one left longest ago is let go
_JOB = "draft"


class Autosave:
    def __init__(self, session: Session, folder: Path) -> None:
        self._session, self._folder = session, folder
        self._drafts: dict[Origin, Recovery] = {}
        self._written: dict[Origin, State] = {}
        self._checked = 0.0
        self._failing = False
        self._finder = Recovery(folder)
        self.offers = self._finder.left_behind()
        for file in self._finder.damaged:
            session.notices.error(f"A draft of unsaved work is damaged. It is kept as {file}.")

    def update(self) -> None:
        """Write what is due, in the background."""
        jobs, now = self._session.jobs, time.perf_counter()
        if now - self._checked >= _INTERVAL and not jobs.busy(_JOB):
            self._checked = now
            due = self._due(exactly=False)
            if due:
                jobs.start("", lambda _: self._write(due), self._report, key=_JOB)

    def flush(self) -> bool:
        """Write what is due now. False if there is unsaved work and no draft of it."""
        for job in self._session.jobs.running:
            if job.key == _JOB:
                job.thread.join()
        return self._report(self._write(self._due(exactly=True)))

    def save(self, path: Path) -> None:
        """Save the scene, with its draft in place in case the process dies halfway."""
        self.flush()
        self._session.save(path)
        self.flush()

    def restore(self, file: Path) -> None:
        draft = self.offers[file]

        def read(job: Job) -> None:
            with suppress(InputError):  # a damaged heightmap must not hold back the settings
                prepare(draft.scene, job.progress)

        def show(_: object) -> None:
            self._session.adopt(draft.scene, draft.name, Path(draft.path) if draft.path else None)
            self.offers.pop(file, None)
            if self.flush():
                self._finder.discard(file)

        self._session.jobs.start(f"Restoring {draft.name}", read, show, key=OPENING)

    def discard(self, file: Path) -> None:
        del self.offers[file]
        self._finder.discard(file)

    def close(self) -> None:
        self.flush()
        for recovery in self._drafts.values():
            recovery.close()

    def _due(self, *, exactly: bool) -> list[State]:
        """The states whose drafts are behind. Drafts that are no longer needed are removed."""
        latest = self._session.history.latest()
        unsaved = [state for state in latest if state.modified][:_MOST_SCENES]
        for origin in self._drafts.keys() - {state.origin for state in unsaved}:
            self._written.pop(origin, None)
            recovery = self._drafts.pop(origin)
            recovery.clear()
            recovery.close()

        def behind(state: State) -> bool:
            written = self._written.get(state.origin)
            if written is None or exactly:
                return written != state
            return not same_work(written.scene, state.scene)

        return [state for state in reversed(unsaved) if behind(state)]

    def _write(self, states: list[State]) -> OSError | None:
        try:
            for state in states:
                if state.origin not in self._drafts:
                    self._drafts[state.origin] = Recovery(self._folder)
                self._drafts[state.origin].keep(state)
                self._written[state.origin] = state
        except OSError as error:
            return error
        return None

    def _report(self, error: OSError | None) -> bool:
        if error is not None and not self._failing:
            self._session.notices.error(
                f"Unsaved work cannot be backed up in {self._folder}: "
                f"{error.strerror or error}. Save the scene somewhere else."
            )
        self._failing = error is not None
        return error is None
