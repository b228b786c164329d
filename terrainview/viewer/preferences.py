"""What belongs to the user's machine and not to a scene."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import tomli_w

from terrainview.files import replacing
from terrainview.scene import text
from terrainview.settings import keys
from terrainview.settings.declare import Section, about, number
from terrainview.viewer.notices import Notices


class Preferences(Section, frozen=True):
    quality: Annotated[
        Literal["auto", "low", "medium", "high"],
        about(
            "auto: follows the frame time. low: the scene's own taps. medium: more taps, and finer "
            "triangles, shadows and clouds. high: the most taps, and the finest triangles."
        ),
    ] = "auto"
    lock_scale: Annotated[
        bool, about("Draw every frame whole at one resolution, however long that takes.")
    ] = False
    locked_scale: Annotated[
        int, number(25, 100, "Resolution of the picture while it is locked.", "%")
    ] = 100
    pixel_size: Annotated[
        Literal["auto", "1×", "2×", "3×", "4×"],
        about(
            "The lab and the mode off draw every pixel in every frame. Bigger pixels are quicker, "
            "and their aliasing is as true. auto: the smallest that give 20 frames a second."
        ),
    ] = "auto"
    vsync: Annotated[bool, about("Wait for the display between frames.")] = True
    panel_scale: Annotated[
        int, number(75, 200, "Size of the panel, on top of the display's own scale.", "%")
    ] = 100


class PreferenceFile:
    """The preferences, written as they change. No fault of the file stops the viewer."""

    def __init__(self, path: Path, notices: Notices) -> None:
        self._path, self._notices = path, notices
        self._unwritten: dict[str, object] = {}
        self.values = self._read()

    def set(self, name: str, value: object) -> None:
        self.values = keys.replace(self.values, {name: value})
        self._unwritten[name] = value

    def flush(self) -> None:
        """Write what changed here over the file as it is now, which another viewer may share."""
        changes, self._unwritten = self._unwritten, {}
        if not changes:
            return
        try:
            merged = msgspec.to_builtins(keys.replace(self._read(), changes))
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self._path) as temporary:
                temporary.write_text(tomli_w.dumps(merged), encoding="utf-8")
        except OSError as error:
            self._notices.error(f"This setting lasts only until you quit: {error}")

    def _read(self) -> Preferences:
        try:
            table = text.parse(text.decode(self._path.read_bytes()))
            return msgspec.convert(table, Preferences)
        except OSError:
            return Preferences()
        except (ValueError, msgspec.ValidationError) as error:
            aside = self._path.with_suffix(".damaged")
            with suppress(OSError):
                self._path.replace(aside)
            self._notices.error(
                f"The viewer's settings are damaged ({error}), so the defaults are in use. "
                f"The old file is kept as {aside}."
            )
            return Preferences()
