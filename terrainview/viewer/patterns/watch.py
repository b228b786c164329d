"""Decides which version of each pattern file is drawn. No window, no GL."""

import hashlib
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from terrainview.errors import InputError
from terrainview.scene.library import EXAMPLES
from terrainview.scene.pattern_file import PatternFile, Pinned, read_pattern
from terrainview.scene.scene import Scene

_INTERVAL = 0.1  # seconds between looks at a file
_PATIENCE = 0.15  # seconds; an editor may empty or remove a file before it writes all of it
_HANG = 15.0  # seconds for the first picture

FROM_SCENE = (
    "This scene wants to run {path}. A shader is code, and can hang the graphics driver. Run it "
    "only if you trust where it came from."
)
HUNG = "The viewer stopped while it was running {path}, so that is held back."
SLOW = "{path} would take many seconds a frame, so it is held back. Does every loop in it end?"


@dataclass
class Watched:
    path: str
    latest: PatternFile | str = ""  # as last read, or why it could not be
    changed: float = 0.0  # when, on time.perf_counter()
    tried: bool = False  # whether `latest` was
    good: Pinned | None = None  # the last version that ran
    error: str = ""  # of `latest`
    question: str = ""  # why it waits for the user
    dismissed: bool = False  # whether the user has put the question off
    forced: bool = False  # whether the user wants `latest` run, even if it may hang


class PatternWatch:
    """A version is tried once, and drawn from then on if it passes.

    Until it has been drawn, a marker in `folder` names it. A viewer that hangs leaves that behind.
    """

    def __init__(self) -> None:
        self.folder: Path | None = None
        # Compiles and runs a scene's pattern. It raises InputError, or says if it was quick enough.
        self.test_run: Callable[[Scene], bool] = lambda scene: True
        self.invalid = (0, 0)  # samples of the last picture that were not finite, and all of them
        self._allowed: set[str] = set()
        self._files: dict[str, Watched] = {}
        self._asked: tuple[set[str], set[str]] = (set(), set())  # in the last frame, and in this
        self._markers: set[Path] = set()
        self._looked = self._tried = 0.0

    @property
    def in_use(self) -> list[Watched]:
        return [self._files[path] for path in sorted(self._asked[0] | self._asked[1])]

    @property
    def has_hang_markers(self) -> bool:
        """Whether some version is not yet known to have been drawn."""
        return bool(self._markers)

    def of(self, scene: Scene) -> Watched | None:
        """The file that a scene's pattern needs, if any. It is read, but not run."""
        if scene.pattern.kind != "file" or not scene.pattern.file:
            return None
        path = str(scene.pattern.file)
        watched = self._files.setdefault(path, Watched(path))
        if not any(path in paths for paths in self._asked):
            self._read(watched)
            watched.changed, watched.dismissed = 0.0, False
        self._asked[1].add(path)
        return watched

    def shown(self, scene: Scene) -> Scene:
        """The scene with the last good version of its pattern, or with a plain colour while that
        waits for the user. If no version was ever good, drawing it says why."""
        if scene.pattern.kind != "file":
            return scene
        watched = self.of(scene)
        if watched and not watched.tried:
            self._try(watched, scene)
        if watched and watched.good:
            return _pinned(scene, watched.good)
        if watched and watched.error and isinstance(watched.latest, PatternFile):
            return _pinned(scene, Pinned.to(watched.latest))
        return replace(scene, pattern=replace(scene.pattern, kind="plain"))

    def allow(self, path: str | Path) -> None:
        """Let a file run, with all later edits of it, until the viewer ends."""
        self._allowed.add(os.path.realpath(path))
        for watched in self._files.values():
            watched.tried &= not watched.question

    def run_anyway(self, watched: Watched) -> None:
        """The user's yes to its question."""
        watched.forced = watched.question != FROM_SCENE
        self.allow(watched.path)

    def next_frame(self) -> None:
        self._asked = (self._asked[1], set())

    def poll(self) -> bool:
        """Look at the files in use, and say whether a frame is needed."""
        if time.perf_counter() - self._looked < _INTERVAL:
            return False
        self._looked = time.perf_counter()
        for watched in self.in_use:
            self._read(watched)
        return not all(watched.tried for watched in self.in_use)

    def clear_hang_markers(self) -> None:
        """The new versions have been drawn, and the viewer still runs. If that took so long that
        the user will give up on them, their markers stay."""
        if time.perf_counter() - self._tried > _HANG:
            self._markers.clear()
        while self._markers:
            with suppress(OSError):
                self._markers.pop().unlink()

    def _read(self, watched: Watched) -> None:
        latest: PatternFile | str
        try:
            latest = read_pattern(watched.path)
        except InputError as error:
            latest = str(error)
        if latest != watched.latest:
            watched.latest, watched.changed = latest, time.perf_counter()
            watched.tried = watched.forced = False

    def _try(self, watched: Watched, scene: Scene) -> None:
        file, real = watched.latest, Path(os.path.realpath(watched.path))
        unfinished = isinstance(file, str) or not file.is_sound
        if unfinished and time.perf_counter() - watched.changed < _PATIENCE:
            return
        watched.tried, watched.error, watched.question = True, "", ""
        if isinstance(file, str):
            watched.error = file
        elif str(real) not in self._allowed and real.parent != EXAMPLES.resolve():
            watched.question = FROM_SCENE
        elif not self._leave_marker(file) and not watched.forced:
            watched.question, watched.dismissed = HUNG, False
        else:
            try:
                if self.test_run(_pinned(scene, Pinned.to(file))) or watched.forced:
                    watched.good = Pinned.to(file)
                else:
                    watched.question, watched.dismissed = SLOW, False
            except InputError as error:
                watched.error = str(error)
            if marker := self._marker(file):
                self._markers.add(marker)
                self._tried = time.perf_counter()

    def _marker(self, file: PatternFile) -> Path | None:
        digest = hashlib.sha256(file.all_text.encode(errors="replace")).hexdigest()
        return self.folder and self.folder / f"{digest[:32]}.txt"

    def _leave_marker(self, file: PatternFile) -> bool:
        """False if an earlier viewer has left one for the same text."""
        marker = self._marker(file)
        if marker is None or marker in self._markers:
            return True
        try:
            with suppress(FileExistsError):
                marker.parent.mkdir(parents=True)
            with marker.open("xb") as written:
                written.write(os.fsencode(file.path))
                written.flush()
                os.fsync(written.fileno())  # a hung driver can take the system with it
        except OSError as error:
            return not isinstance(error, FileExistsError)
        return True


def _pinned(scene: Scene, file: Pinned) -> Scene:
    return replace(scene, pattern=replace(scene.pattern, file=file))
