"""The R key, the replay, and the dialog that saves a video."""

from pathlib import Path

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons
from msgspec import structs

from terrainview.export.video.encoders import FORMATS
from terrainview.export.video.film import write_film
from terrainview.lab.routes import Route, recorded
from terrainview.settings import keys
from terrainview.settings.view import Camera
from terrainview.viewer.app import App
from terrainview.viewer.lab.state import LabState
from terrainview.viewer.tool import Command, Tool
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em
from terrainview.viewer.video.choices import SUFFIXES, Choices, film_of
from terrainview.viewer.video.recorder import Recorder

_BRIEFEST = 0.2  # seconds; a shorter recording was a slip, and replaces no path
_LABELS = {"fps": "Frame rate", "seconds": "Length", "run_clock": "Run the clock"}


class VideoTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.is_open = False
        self.choices = Choices()
        self.recorder: Recorder | None = None
        self.replay: Route | None = None
        self._replayed = 0.0  # seconds
        self._origin = app.origin
        self._before_creep = app.scene.camera

    def commands(self) -> list[Command]:
        return [
            Command(
                "Record a flight, or stop", self.toggle_recording, "R or Shift+R", group="Camera"
            ),
            Command("Replay the flight", self.toggle_replay, "P", group="Camera"),
            Command("Save a video…", self.toggle, "Ctrl+R", in_file_menu=True),
        ]

    def toggle(self) -> None:
        self.is_open = not self.is_open

    def toggle_recording(self) -> None:
        app, recorder = self.app, self.recorder
        self.recorder, self.replay = None if recorder else Recorder(app.scene.camera), None
        self.is_open = recorder is not None and recorder.seconds >= _BRIEFEST
        if recorder and self.is_open:
            app.edit({"recording.waypoints": recorder.waypoints})
            self.choices = keys.replace(self.choices, {"seconds": None, "stand_still": False})

    def toggle_replay(self) -> None:
        app = self.app
        if self.recorder:
            self.toggle_recording()
        if self.replay:
            self.replay = None
        elif not app.scene.recording.waypoints:
            app.notices.info("There is no recorded flight yet. Press R, fly, and press R again.")
        else:
            self.replay, self._replayed, app.flight.walking = recorded(app.scene), 0.0, False
            app.flight.stop()

    def update(self, dt: float) -> None:
        app = self.app
        if app.origin is not self._origin:
            if self.recorder:
                app.notices.info("The recording was dropped, since another scene was opened.")
            self._origin, self.recorder, self.replay = app.origin, None, None
        if self.recorder and self.recorder.full:
            self.toggle_recording()
            app.notices.info("The recording has stopped, since a scene holds no longer path.")
        escaped = imgui.is_key_pressed(imgui.Key.escape) and not app.typing
        if escaped and not self.replay:
            self.is_open = False
        if escaped or app.flight.moving or (app.hovering and imgui.is_any_mouse_down()):
            self.replay = None  # the user takes over
        if route := self.replay:
            camera = route.camera_at(min(self._replayed, route.seconds))
            app.history.drift(structs.replace(app.scene, camera=camera))
            self.replay = route if self._replayed < route.seconds else None
            self._replayed += dt
        if self.recorder or route:
            app.wake()
        self._before_creep = app.scene.camera

    def flown(self, before: Camera, dt: float) -> None:
        if self.recorder:
            self.recorder.leave_out(self._before_creep, before)
            self.recorder.add(self.app.scene.camera, dt)

    def view_controls(self) -> None:
        if widgets.section("Video", open=True, active=self.recorder is not None):
            self._path_controls()
            if widgets.button(
                "Save a video…", "Of the recorded flight, or of one of its own (Ctrl+R)."
            ):
                self.is_open = True

    def overlay(self) -> None:
        app = self.app
        if self.recorder:
            self._badge(f"{icons.ICON_FA_CIRCLE}  {self.recorder.seconds:.0f} s", "R stops")
        elif self.replay:
            self._badge(f"{icons.ICON_FA_PLAY}  {self._replayed:.0f} s", "Esc stops")
        elif self.is_open:
            imgui.set_next_window_pos(ImVec2(em(0.8), em(3.2)), imgui.Cond_.appearing)
            room = max(app.size[1] - em(4), em(6))
            imgui.set_next_window_size_constraints(ImVec2(em(20), 0), ImVec2(em(20), room))
            flags = imgui.WindowFlags_.always_auto_resize | imgui.WindowFlags_.no_collapse
            self.is_open = bool(imgui.begin("Save a video", True, flags)[1])
            self._path_controls()
            imgui.separator()
            with widgets.disabled(app.jobs.busy(self)):
                self._form()
            imgui.end()

    def start(self, path: Path) -> None:
        """The film is of the scene as it is now, so the user is free to go on working."""
        app = self.app
        film = film_of(app, self._lab, self.choices, path)
        app.jobs.start(
            f"Drawing {path.name}: {film.frames} frames of {film.route.title}",
            lambda job: write_film(film, path, job.progress),
            lambda _: app.notices.info(f"Saved {path}"),
            key=self,
        )
        self.is_open = False

    @property
    def _lab(self) -> LabState:
        return next(tool for tool in self.app.tools if isinstance(tool, LabState))

    def _badge(self, text: str, hint: str) -> None:
        widgets.begin_overlay("recording", (em(0.5), em(0.5)), (0, 0), 0.85, inert=True)
        widgets.colored(text, theme.ERROR if self.recorder else theme.ACCENT)
        imgui.same_line()
        widgets.colored(hint, theme.MUTED)
        imgui.end()

    def _path_controls(self) -> None:
        app, points = self.app, self.app.scene.recording.waypoints
        label = "Stop" if self.recorder else f"{icons.ICON_FA_CIRCLE}  Record"
        if widgets.button(
            f"{label}###record", "Record the path that you fly (R).", lit=bool(self.recorder)
        ):
            self.toggle_recording()
        if not points:
            widgets.note(
                "With no recording, a video flies through the bookmarks, or finds its own way."
            )
            return
        imgui.same_line()
        if widgets.button(
            f"{icons.ICON_FA_PLAY}  Replay", "Fly it again (P).", lit=bool(self.replay)
        ):
            self.toggle_replay()
        imgui.same_line()
        widgets.colored(f"{points[-1].at - points[0].at:.1f} s", theme.MUTED)
        widgets.align_right(em(1.5))
        if widgets.icon_button(icons.ICON_FA_TRASH_CAN, "Remove the recorded flight"):
            app.edit({"recording.waypoints": ()})
        fields.control(app, "recording.smoothing")

    def _form(self) -> None:
        app = self.app
        for name in Choices.__struct_fields__:
            new = fields.option(self.choices, Choices(), name, app.notices, _LABELS.get(name, ""))
            if new is not fields.UNCHANGED:
                self._choose(name, new)
        shown, suffix = self._lab.options, SUFFIXES[self.choices.format]
        if shown.inspecting:
            widgets.note("What the lab shows will be in it, but for the loupe.")
        if shown.heat or "reference" in shown.sides:
            widgets.note("The reference makes each frame hundreds of times slower.", theme.WARNING)
        if self.choices.fps > (most := FORMATS[suffix].most_fps):
            widgets.note(f"This format plays at most {most} frames a second.", theme.WARNING)
        elif app.missing:
            widgets.note(f"Find {Path(min(app.missing.values())).name} first.", theme.WARNING)
        elif widgets.button("Draw and save…", width=-1, lit=True):
            app.files.ask_save("Save the video", (suffix,), app.origin.name + suffix, self.start)

    def _choose(self, name: str, value: object) -> None:
        """A size that the user has left alone follows the format."""

        def usual() -> str:
            return "{}x{}".format(*FORMATS[SUFFIXES[self.choices.format]].usual_size)

        untouched = name == "format" and self.choices.size == usual()
        self.choices = keys.replace(self.choices, {name: value})
        if untouched:
            self.choices = keys.replace(self.choices, {"size": usual()})
