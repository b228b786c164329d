"""Drafts of unsaved work, which outlive a close or a crash.

A viewer holds a lock beside each draft that it writes. The system drops the lock when the
process ends, however it ends, so a draft that can be locked has been left behind.
"""

import json
import secrets
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import msgspec
from filelock import FileLock

from terrainview.files import replacing
from terrainview.scene.history import State
from terrainview.scene.scene import Scene
from terrainview.settings.table import Values

_STALE_SECONDS = 3600.0  # a partial file this old belongs to nobody


class Draft(msgspec.Struct, frozen=True):
    name: str
    path: str  # the scene's file; empty for none
    written: Annotated[float, msgspec.Meta(ge=0, le=3e10)]  # on time.time()
    scene: Scene


class Recovery:
    """One draft of its own, and a view of the others in its folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.damaged: list[Path] = []
        self._file = folder / f"{secrets.token_hex(8)}.json"
        self._lock = _lock_of(self._file)
        self._writing = threading.Lock()

    def keep(self, state: State) -> None:
        """Replace this draft. Any thread may call it."""
        origin = state.origin
        draft = Draft(origin.name, str(origin.path or ""), time.time(), state.scene)
        with self._writing:
            self.folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.is_locked:
                self._lock.acquire()
            with replacing(self._file) as temporary:
                # Not msgspec's encoder, which refuses file names that are not Unicode.
                temporary.write_text(json.dumps(msgspec.to_builtins(draft)), encoding="ascii")

    def clear(self) -> None:
        with self._writing:
            self.discard(self._file)

    def discard(self, file: Path) -> None:
        with suppress(OSError):
            file.unlink()

    def left_behind(self) -> dict[Path, Draft]:
        """The drafts of viewers that have ended, newest first. Damaged ones are set aside."""
        drafts = {}
        with suppress(OSError):
            self._sweep()
        for file in self.folder.glob("[!.]*.json"):
            lock = _lock_of(file)
            try:
                with lock:
                    drafts[file] = _draft(file.read_bytes())
            except (ValueError, RecursionError, msgspec.ValidationError):
                with suppress(OSError):
                    self.damaged.append(file.replace(file.with_suffix(".damaged")))
            except OSError:  # a timeout included: its viewer is running
                continue
        return dict(sorted(drafts.items(), key=lambda item: -item[1].written))

    def close(self) -> None:
        self._lock.release()
        self.discard(self._file.with_suffix(".lock"))

    def _sweep(self) -> None:
        """Remove what killed viewers left besides their drafts."""
        for file in self.folder.glob(".*.part.json"):
            if time.time() - file.stat().st_mtime > _STALE_SECONDS:
                self.discard(file)
        for file in self.folder.glob("*.lock"):
            with suppress(OSError):
                with _lock_of(file):
                    pass
                file.unlink()


def _draft(data: bytes) -> Draft:
    def table(kind: type, entries: dict[str, Any]) -> Values:
        return Values({k: tuple(v) if isinstance(v, list) else v for k, v in dict(entries).items()})

    return msgspec.convert(json.loads(data), Draft, dec_hook=table)


def _lock_of(file: Path) -> FileLock:
    return FileLock(file.with_suffix(".lock"), timeout=0, thread_local=False)
