"""Everything that panels and tools may read and change."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import moderngl
import numpy as np
import platformdirs
from imgui_bundle import imgui

from terrainview.arrays import Float64
from terrainview.gpu.context import is_software
from terrainview.gpu.targets import release
from terrainview.live.clock import Clock, RealClock
from terrainview.live.display import Wishes
from terrainview.live.warmup.warmer import Warmer
from terrainview.render.pipeline import Pipeline
from terrainview.scene.scene import Scene
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of
from terrainview.terrain.ground_tracker import GroundTracker
from terrainview.terrain.picking import pick
from terrainview.viewer.autosave import Autosave
from terrainview.viewer.flight import Flight
from terrainview.viewer.hooks import Command, Hooks
from terrainview.viewer.jobs import Jobs
from terrainview.viewer.notices import Notices
from terrainview.viewer.picture import Picture
from terrainview.viewer.preferences import PreferenceFile
from terrainview.viewer.quality import TIERS, Tier, TierSelector, tier_for
from terrainview.viewer.session import Session
from terrainview.viewer.ui.backend import Backend
from terrainview.viewer.ui.file_dialog import FileDialog
from terrainview.viewer.ui.images import Images

_SETTLING_FRAMES = 3  # ImGui lays some things out a frame or two late


@dataclass(frozen=True)
class Folders:
    settings: Path
    drafts: Path
    shader_record: Path | None = None  # with it, shaders are compiled in the background

    @classmethod
    def of_user(cls) -> "Folders":
        places = platformdirs.PlatformDirs("terrainview", appauthor=False)
        record = places.user_cache_path / "compiled"
        return cls(places.user_config_path, places.user_state_path / "drafts", record)


class App(Session):
    """A session in a window. The picture starts at its top left, so both share coordinates."""

    def __init__(
        self,
        ctx: moderngl.Context,
        notify: Callable[[], None],
        folders: Folders,
        clock: Clock | None = None,
    ) -> None:
        notices = Notices()
        self.ctx = ctx
        self.software = is_software(ctx)
        self.driver = str(ctx.info["GL_RENDERER"])
        self.preferences = PreferenceFile(folders.settings / "viewer.toml", notices)
        self._selector = TierSelector(tier_for(self.driver, self.software))
        super().__init__(Scene(), self.preferred_tier(), notices, Jobs(notices, notify))
        self.patterns.folder = folders.drafts / "patterns"
        self.autosave = Autosave(self, folders.drafts)
        self.clock = clock or RealClock(ctx)
        self.pipeline = Pipeline(ctx, background=True)
        self.picture = Picture(self.pipeline, self.tier, self.clock)
        if folders.shader_record:
            self.picture.warmer = Warmer(self.pipeline, folders.shader_record)
        self.backend = Backend(ctx, self.pipeline.programs)
        self.images = Images(ctx, self.backend, self.jobs)
        self.files = FileDialog(self.jobs, notices)
        self.flight = Flight()
        self.tools: list[Hooks] = []
        self.commands: list[Command] = []
        self.size = (1, 1)  # of the picture on screen, in pixels
        self.mouse = (0.0, 0.0)  # the pointer's last place in the window
        self.hovering = False  # whether it is on the picture, and on no widget
        self.dropping = False  # whether a file lands at `mouse` in this frame
        self.tab = "Ground"
        self.unfolded_layer = ""  # its key
        self._playing: bool | None = None
        self.panel_shown = True
        self.panel_count = 0  # of frames in which the panel's widgets were made, which is not all
        self._material = 0
        self._timed_origin = self.origin
        self._ground_tracker = GroundTracker()
        self.frames_wanted = _SETTLING_FRAMES

    def preferred_tier(self) -> Tier:
        return TIERS.get(self.preferences.values.quality) or self._selector.tier

    def apply_preferred_tier(self) -> None:
        """Take the tier that the preferences name, and its filter."""
        self.tier = tier = self.preferred_tier()
        self.picture.set_tier(tier)
        self.edit(tier.filter_for(self.scene))
        self.chosen_mode = None

    def adapt_tier(self) -> None:
        """Change the tier if the display asks for that."""
        if self.origin is not self._timed_origin:
            self._timed_origin = self.origin
            self._selector.reset()
        if self.preferences.values.quality != "auto" or self.jobs.running or self.picture.fault:
            return
        self._selector.step(self.picture.display.tier_step())
        if (tier := self._selector.tier) is not self.tier:
            self.follow_tier(tier)
            self.picture.set_tier(tier)
            self.notices.info(f"Quality is now {tier.name}, to suit the frame time.")

    @property
    def playing(self) -> bool:
        """Whether the clock runs. Until the user says, it does wherever it can run smoothly."""
        return self.tier.runs_clock if self._playing is None else self._playing

    @playing.setter
    def playing(self, playing: bool) -> None:
        self._playing = playing

    @property
    def material(self) -> int:
        """The index of the material that is selected in the panel."""
        return min(self._material, len(self.scene.materials) - 1)

    @material.setter
    def material(self, index: int) -> None:
        self._material = index

    @property
    def inspecting(self) -> bool:
        """Whether a tool needs true pixels."""
        return any(tool.needs_true_pixels() for tool in self.tools)

    def update_picture(self, start: float) -> bool:
        """See `Picture.update`."""
        preferences, display, scene = self.preferences.values, self.picture.display, self.shown
        (x, _, z), flight = scene.camera.position, self.flight
        display.ground = self.ground(x, z, flight.height) if flight.moving else None
        locked = preferences.locked_scale / 100 if preferences.lock_scale else None
        zoom = None if preferences.pixel_size == "auto" else int(preferences.pixel_size[0])
        wishes = Wishes(self.inspecting, zoom, locked, compose=self._compose)
        return self.picture.update(scene, self.size, start, wishes)

    def _compose(self, scene: Scene, size: tuple[int, int]) -> moderngl.Texture | None:
        return next(filter(None, (tool.compose(scene, size) for tool in self.tools)), None)

    @property
    def faults(self) -> list[str]:
        """Why the picture is not up to date."""
        of_patterns = (watched.error for watched in self.patterns.in_use)
        faults = (self.picture.fault, self.pipeline.programs.error, *of_patterns)
        return list(dict.fromkeys(filter(None, faults)))

    def wake(self) -> None:
        """Keep the panel drawing for a few more frames."""
        self.frames_wanted = max(self.frames_wanted, _SETTLING_FRAMES)

    def repaint(self) -> None:
        """Draw the picture again, though the scene has not changed."""
        self.picture.stale = True
        self.wake()

    def ground(self, x: float, z: float, gap: float = 0.0) -> float:
        """Altitude of the ground: exact, or to a small share of `gap` metres, which is quicker."""
        field = field_of(self.shown)
        return self._ground_tracker.height(field, x, z, gap) if gap else field.height_at(x, z)

    def floor(self, x: float, z: float, gap: float = 0.0) -> float:
        """Altitude of what the camera stays above: the ground, or the water over it."""
        scene, ground = self.scene, self.ground(x, z, gap)
        return max(ground, scene.water.level) if scene.water.enabled else ground

    def ground_at(self, x: float, y: float) -> Float64 | None:
        """The point of the ground under a pixel; None for sky. Too slow for every frame."""
        camera = self.scene.camera
        origin, direction = np.array(camera.position), pinhole.ray(camera, self.size, x, y)
        far = camera.view_distance + 20 * max(self.flight.height, 0.0)
        distance = None
        with self.notices.catching():
            distance = pick(field_of(self.shown), origin, direction, far)
        return None if distance is None else origin + distance * direction

    @property
    def typing(self) -> bool:
        """Whether the keyboard belongs to a text box or a dialog."""
        return imgui.get_io().want_text_input or self.files.is_open

    def release(self) -> None:
        self.autosave.close()
        self.preferences.flush()
        self.jobs.close()
        release(*self.tools, self.images, self.backend, self.picture, self.pipeline)
