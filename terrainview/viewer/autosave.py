"""Keeps a draft of unsaved work, and offers those that earlier viewers left."""

import time
from contextlib import suppress
from pathlib import Path

from terrainview.errors import InputError
from terrainview.scene.history import Origin, State, same_work
from terrainview.scene.recovery import Recovery
from terrainview.viewer.jobs import Job
from terrainview.viewer.session import OPENING, Session, prepare

_INTERVAL = 0.5  # seconds between drafts
_JOB = "draft"


class Autosave:
    def __init__(self, session: Session, folder: Path) -> None:
        self._session = session
        self._recovery = Recovery(folder)
        self._kept: State | None = None  # what the draft holds, or last failed to
        self._checked = 0.0
        self._failing = False
        self.offers = self._recovery.left_behind()
        for file in self._recovery.damaged:
            session.notices.error(f"A draft of unsaved work is damaged. It is kept as {file}.")

    def update(self) -> None:
        session, now = self._session, time.monotonic()
        if now - self._checked < _INTERVAL or session.jobs.busy(_JOB):
            return
        self._checked = now
        state, kept = session.history.state, self._kept
        if not state.modified:
            self._drop_if_settled(state.origin)
        elif kept is None or self._failing or not same_work(kept.scene, state.scene):
            self._kept = state
            session.jobs.start("", lambda _: self._keep(state), self._report, key=_JOB)

    def flush(self) -> bool:
        """Bring the draft up to date now. False if there is unsaved work and no draft of it."""
        for job in self._session.jobs.running:
            if job.key == _JOB:
                job.thread.join()
        state = self._session.history.state
        if not state.modified:
            self._drop_if_settled(state.origin)
            return True
        self._kept = state
        return self._report(self._keep(state))

    def restore(self, file: Path) -> None:
        draft = self.offers[file]

        def show(_: object) -> None:
            self._session.adopt(draft.scene, draft.name, Path(draft.path) if draft.path else None)
            self.offers.pop(file, None)
            if self.flush():
                self._recovery.discard(file)

        def read(job: Job) -> None:
            with suppress(InputError):  # a damaged heightmap must not hold back the settings
                prepare(draft.scene, job)

        self._session.jobs.start(f"Restoring {draft.name}", read, show, key=OPENING)

    def discard(self, file: Path) -> None:
        del self.offers[file]
        self._recovery.discard(file)

    def close(self) -> None:
        self.flush()
        self._recovery.close()

    def _drop_if_settled(self, origin: Origin) -> None:
        # The draft of a scene that was left for another stays, until newer work replaces it.
        if self._kept is not None and self._kept.origin is origin:
            self._kept = None
            self._recovery.clear()

    def _keep(self, state: State) -> OSError | None:
        try:
            self._recovery.keep(state)
        except OSError as error:
            return error
        return None

    def _report(self, error: OSError | None) -> bool:
        if error is not None and not self._failing:
            self._session.notices.error(
                f"Unsaved work cannot be backed up in {self._recovery.folder}: "
                f"{error.strerror or error}. Save the scene somewhere else."
            )
        self._failing = error is not None
        return error is None
