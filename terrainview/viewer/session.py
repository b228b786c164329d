"""The scene being worked on: edits, undo, opening and saving. No window, no GL."""

from collections.abc import Mapping
from pathlib import Path
from weakref import WeakKeyDictionary

from msgspec import structs

from terrainview.errors import InputError
from terrainview.formats.progress import Progress
from terrainview.live.animation import moves
from terrainview.scene.history import History, Origin, State
from terrainview.scene.pattern_file import is_pattern
from terrainview.scene.scene import Scene, missing_files, open_scene
from terrainview.settings.view import Filter
from terrainview.spectral.pictures import fits_folder, with_pictures_beside
from terrainview.terrain.heightmap_surface import heightmap_surface
from terrainview.terrain.looks import drape_on
from terrainview.viewer.jobs import Job, Jobs
from terrainview.viewer.notices import Notices
from terrainview.viewer.patterns.watch import PatternWatch
from terrainview.viewer.quality import Tier

OPENING = "opening"  # the key of the job that will replace the scene


def _is_scene_file(source: str | Path) -> bool:
    return Path(source).suffix.lower() == ".toml"


def load(source: str | Path, changes: Mapping[str, object], progress: Progress) -> Scene:
    """Open a scene, change it, and read its heightmap."""
    return prepare(open_scene(source, changes, progress), progress)


def prepare(scene: Scene, progress: Progress) -> Scene:
    """Read the scene's heightmap and drape, so that the next frame does not have to."""
    missing = missing_files(scene)
    if scene.terrain.heightmap and "terrain.heightmap" not in missing:
        options = scene.replace(dict.fromkeys(missing, "")).heightmap
        facts = heightmap_surface(scene.terrain.heightmap, options, progress).facts
        if options.drape:
            drape_on(facts, options.drape, progress)
    return scene


class Session:
    def __init__(self, scene: Scene, tier: Tier, notices: Notices, jobs: Jobs) -> None:
        self.history = History(State(scene, Origin("untitled", scene, scene)))
        self.tier = tier
        self.notices = notices
        self.jobs = jobs
        self.patterns = PatternWatch()
        self.chosen_mode: object = None  # a filter mode that the user asked for outlasts a preset
        # What presets and heightmaps had before a tier was applied to them.
        self._own_filters: WeakKeyDictionary[Origin, Filter] = WeakKeyDictionary()
        self._missing: tuple[object, dict[str, str]] = (None, {})

    @property
    def scene(self) -> Scene:
        return self.history.state.scene

    @property
    def origin(self) -> Origin:
        return self.history.state.origin

    @property
    def missing(self) -> dict[str, str]:
        """The files that the scene names and that are not there, by key."""
        scene = self.scene
        naming = (
            self.origin,
            scene.terrain.heightmap,
            scene.heightmap,
            scene.materials,
            scene.clouds,
            scene.pattern.file,
        )
        if self._missing[0] != naming:
            self._missing = (naming, missing_files(scene))
        return self._missing[1]

    @property
    def shown(self) -> Scene:
        """The scene as it is drawn, without its missing files, and with a pattern that may run."""
        missing = self.missing
        scene = self.scene.replace(dict.fromkeys(missing, "")) if missing else self.scene
        return self.patterns.shown(scene)

    @property
    def filter_without_tier(self) -> Filter:
        """The scene's filter, with what the tier chose and the user left alone taken back."""
        own, now = self._own_filters.get(self.origin), self.scene.filter
        suited = self.origin.opened.filter
        if own is None:
            return now
        mode = own.mode if now.mode == suited.mode and self.chosen_mode is None else now.mode
        return structs.replace(
            now, mode=mode, taps=own.taps if now.taps == suited.taps else now.taps
        )

    @property
    def animated(self) -> bool:
        """Whether the picture depends on the clock."""
        return moves(self.shown)

    def edit(self, changes: Mapping[str, object]) -> None:
        """Set dotted keys, undoably; one drag is one step. A bad value becomes a notice."""
        with self.notices.catching():
            self.history.change(self.scene.replace(changes))
            self.chosen_mode = changes.get("filter.mode", self.chosen_mode)

    def edit_after_reading(self, changes: Mapping[str, object]) -> None:
        """`edit`, once the heightmap that the changes call for has been read in the background."""
        with self.notices.catching():
            scene = self.scene.replace(changes)
            file = changes.get("heightmap.drape") or scene.terrain.heightmap
            title = f"Reading {Path(str(file)).name}"
            self.jobs.start(
                title,
                lambda job: prepare(scene, job.progress),
                lambda _: self.edit(changes),
                key=OPENING,
            )

    def drift(self, changes: Mapping[str, object]) -> None:
        """Move the camera or the clock, which is neither an undo step nor unsaved work."""
        with self.notices.catching():
            self.history.drift(self.scene.replace(changes))

    def adopt(self, scene: Scene, name: str, path: Path | None = None) -> None:
        """Replace the whole scene, undoably, with one that is not saved anywhere."""
        self.history.step(scene, Origin(name, scene, None, path))

    def begin(self, scene: Scene, source: str | Path, changes: Mapping[str, object]) -> None:
        """Start over, with no steps to undo, from what `load` made of `source` and `changes`."""
        self.chosen_mode = changes.get("filter.mode")
        self.history = History(self._opened(scene, source, changes))

    def open(self, source: str | Path, changes: Mapping[str, object] | None = None) -> None:
        """Open a preset, a scene file or a heightmap in the background."""
        changes = changes or {}
        self.chosen_mode = changes.get("filter.mode", self.chosen_mode)

        def read(job: Job) -> Scene:
            return load(source, changes, job.progress)

        def show(scene: Scene) -> None:
            if self.history.state.modified:
                self.notices.info(f"Undo brings back your changes to {self.origin.name}.")
            opened = self._opened(scene, source, changes)
            self.history.step(opened.scene, opened.origin)

        self.jobs.start(f"Opening {Path(source).name}", read, show, key=OPENING)

    def save(self, path: Path) -> None:
        """Write the scene and make that file its own. Raises if it cannot be written."""
        if not _is_scene_file(path):
            raise InputError(f"{path}: a scene's name ends in .toml")
        with_pictures_beside(self.scene, path, only_from=fits_folder()).save(path)
        origin = self.origin
        origin.name, origin.path, origin.saved = path.stem, path.absolute(), self.scene
        self.notices.info(f"Saved {path}")

    def follow_tier(self, tier: Tier) -> None:
        """Change the tier unasked. That is no edit, and a filter that the user chose stays."""
        self.tier, origin = tier, self.origin
        untouched = self.scene.filter == origin.opened.filter and self.chosen_mode is None
        if untouched and origin.path is None and origin in self._own_filters:
            suited = tier.applied_to(self.scene.replace({"filter": self._own_filters[origin]}))
            self.history.amend(origin.opened.filter, suited.filter)

    def _opened(self, scene: Scene, source: str | Path, changes: Mapping[str, object]) -> State:
        """A scene file is taken as it is; a preset or heightmap gets the filter that suits."""
        own_file, own_filter = _is_scene_file(source), scene.filter
        patterned = scene.pattern.kind == "file"  # its footprint costs the same in every mode
        if scene.pattern.file and (is_pattern(source) or "pattern.file" in changes):
            self.patterns.allow(scene.pattern.file)  # the user named it, not a scene file
        if not own_file:
            scene = scene if patterned else self.tier.applied_to(scene)
            if self.chosen_mode is not None:
                scene = scene.replace({"filter.mode": self.chosen_mode})
            # The tier does not overrule what was asked for.
            scene = scene.replace({k: v for k, v in changes.items() if k.startswith("filter")})
        path = Path(source).absolute() if own_file else None
        origin = Origin(Path(source).stem, scene, scene, path)
        if not (own_file or patterned) and not any(key.startswith("filter") for key in changes):
            self._own_filters[origin] = own_filter
        return State(scene, origin)
