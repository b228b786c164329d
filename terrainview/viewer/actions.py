"""The viewer's own commands: files, undo, screenshots and switches."""

import itertools
import time
from functools import cache
from pathlib import Path

import platformdirs
from imgui_bundle import imgui

from terrainview.files import is_writable
from terrainview.formats.heightmap import SUFFIXES
from terrainview.formats.image import write_png
from terrainview.settings.view import Bookmark, Camera
from terrainview.viewer.app import App
from terrainview.viewer.tool import Command

_ROUTE = int(imgui.InputFlags_.route_global | imgui.InputFlags_.route_over_active)


def commands(app: App) -> list[Command]:
    return [
        Command("Open…", lambda: ask_open(app), "Ctrl+O", in_file_menu=True),
        Command("Save", lambda: save(app), "Ctrl+S", in_file_menu=True),
        Command("Save as…", lambda: save_as(app), "Ctrl+Shift+S", in_file_menu=True),
        Command(
            "Save a screenshot", lambda: screenshot(app), "F12", in_file_menu=True, group="Window"
        ),
        Command("Undo", lambda: app.history.undo(), "Ctrl+Z"),
        Command("Redo", lambda: app.history.redo(), "Ctrl+Y or Ctrl+Shift+Z"),
        Command("Play or pause time", lambda: setattr(app, "playing", not app.playing), "Space"),
        Command("Walk or fly", lambda: toggle_walking(app), "G", group="Camera"),
        Command("Back to the opening view", lambda: go_home(app), "Home", group="Camera"),
        Command("Bookmark this view", lambda: add_bookmark(app), "B", group="Camera"),
        Command("Hide or show the panel", lambda: toggle_panel(app), "Tab", group="Window"),
    ]


@cache
def _chords(keys: str) -> list[int]:
    def code(name: str) -> int:
        prefix = "mod_" if name in ("ctrl", "shift", "alt") else "_" if name.isdigit() else ""
        return int(getattr(imgui.Key, prefix + name).value)

    return [sum(map(code, chord.lower().split("+"))) for chord in keys.split(" or ") if chord]


def run(app: App, command: Command) -> None:
    with app.notices.catching():
        command.run()
    app.wake()


def run_pressed(app: App) -> None:
    """Run the commands whose keys went down. While typing, only function keys count."""
    typing = app.typing
    for command in app.commands:
        if typing and not (command.keys[:1] == "F" and command.keys[1:].isdigit()):
            continue
        for chord in _chords(command.keys):
            # A shortcut owns its key, which keeps Tab from also walking through the widgets.
            if imgui.shortcut(chord, _ROUTE):
                run(app, command)


def ask_open(app: App) -> None:
    app.files.ask_open(
        "Open a scene, a pattern or a heightmap",
        (".toml", ".glsl", *SUFFIXES),
        app.open,
        folders=True,
    )


def save(app: App) -> None:
    if app.origin.path is None:
        save_as(app)
    else:
        app.autosave.save(app.origin.path)


def save_as(app: App) -> None:
    if app.origin.path is not None:
        app.files.folder = app.origin.path.parent
    name = f"{app.origin.name}.toml"
    app.files.ask_save("Save the scene", (".toml",), name, app.autosave.save)


def screenshot(app: App) -> None:
    """The picture at full resolution, in the working folder or else among the user's pictures."""
    app.update_picture(app.clock.now())
    pixels, stem = (
        app.picture.whole_pixels(app.shown, app.size),
        time.strftime("terrainview-%Y%m%d-%H%M%S"),
    )
    folder = Path.cwd() if is_writable(Path()) else platformdirs.user_pictures_path()
    names = (folder / f"{stem}{f'-{n}' * (n > 1)}.png" for n in itertools.count(1))
    path = next(name for name in names if not name.exists() and not app.jobs.busy(name))

    def write(_: object) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        write_png(path, pixels)

    app.jobs.start("", write, lambda _: app.notices.info(f"Saved {path}"), key=path)


def toggle_panel(app: App) -> None:
    app.panel_shown = not app.panel_shown


def toggle_walking(app: App) -> None:
    app.flight.walking = not app.flight.walking


def go_to(app: App, camera: Camera) -> None:
    app.flight.walking = False
    app.flight.stop()
    app.drift({"camera": camera})


def go_home(app: App) -> None:
    go_to(app, app.origin.opened.camera)


def add_bookmark(app: App) -> None:
    bookmarks = app.scene.bookmarks
    taken = {bookmark.name for bookmark in bookmarks}
    name = next(f"View {n}" for n in itertools.count(1) if f"View {n}" not in taken)
    app.edit({"bookmarks": (*bookmarks, Bookmark(name, app.scene.camera))})
    if app.scene.bookmarks != bookmarks:
        app.notices.info(f"Bookmarked as {name}, in the View tab.")
