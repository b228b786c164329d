"""Which variants the driver's cache should hold already, as one empty file for each."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import moderngl

from terrainview.gpu.programs import Programs

_KEPT = 300  # files


class Record:
    def __init__(self, ctx: moderngl.Context, programs: Programs, folder: Path) -> None:
        caches = sorted(item for item in os.environ.items() if "SHADER_CACHE" in item[0])
        self._driver = (ctx.info["GL_RENDERER"], ctx.info["GL_VERSION"], caches)
        self._programs, self._folder = programs, folder

    def __contains__(self, variant: object) -> bool:
        with suppress(OSError):
            return self._path(variant).exists()
        return False

    def add(self, variant: object) -> None:
        with suppress(OSError):  # without the record, things only take longer
            self._folder.mkdir(parents=True, exist_ok=True)
            self._path(variant).touch()
            for old in sorted(self._folder.iterdir(), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()

    def clear(self) -> None:
        with suppress(OSError):
            for path in self._folder.iterdir():
                path.unlink()

    def _path(self, variant: object) -> Path:
        facts = repr((self._driver, self._programs.stamp, variant)).encode(errors="replace")
        return self._folder / hashlib.sha256(facts).hexdigest()[:32]
