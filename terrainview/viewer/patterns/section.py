"""The Pattern section of the Ground tab, and what its buttons do."""

from functools import partial
from pathlib import Path

from terrainview.errors import InputError
from terrainview.files import replacing
from terrainview.scene.file import load_section
from terrainview.scene.library import EXAMPLES, STARTER, SURFACE_GROUND
from terrainview.scene.pattern_file import SUFFIX, read_pattern, with_pattern
from terrainview.scene.scene import Scene
from terrainview.viewer.app import App
from terrainview.viewer.patterns import controls
from terrainview.viewer.ui import fields, widgets
from terrainview.viewer.ui.theme import em


def draw(app: App) -> None:
    pattern = app.scene.pattern
    title = "Pattern##file" if pattern.kind == "file" else "Pattern"  # which folds by itself
    active = pattern.kind != "none" or pattern.strata
    if not widgets.section(title, open=pattern.kind == "file", active=active):
        return
    fields.control(app, "pattern.kind")
    if pattern.kind == "file":
        _file(app)
        fields.control(app, "pattern.taps")
        fields.control(app, "pattern.pixel_sized")
        return
    idle = {
        "color": pattern.kind != "plain",
        "wavelength": pattern.kind != "palette",
        "strata": False,
        "strata_height": not pattern.strata,
    }
    for name, dimmed in idle.items():
        with widgets.disabled(dimmed):
            fields.control(app, f"pattern.{name}")


def _file(app: App) -> None:
    path, watched = Path(app.scene.pattern.file), app.patterns.of(app.scene)
    width = widgets.row("File", "Save it in any editor, and the picture follows.", "pattern.file")
    name = widgets.literal(widgets.elided(path.name, width - em(1))) or "Choose…"
    if widgets.button(f"{name}##file", f"{app.scene.pattern.file}\nClick to choose.", width=width):
        app.files.ask_open("Lay a pattern on this ground", (SUFFIX,), partial(lay, app))
    if watched is None:
        if widgets.button("New pattern…", "Write a commented starter, and lay it on this ground."):
            ask_new(app, keep_ground=True)
        return
    if watched.question and widgets.button("Run it", watched.question.format(path=path), lit=True):
        app.patterns.run_anyway(watched)
    if path.parent == EXAMPLES.resolve() and widgets.button("Edit a copy…", "Make it your own."):
        ask_new(app, keep_ground=True, model=path)
    if watched.good:
        controls.draw(app, watched.good.file)
        help = "Put a low sun where the camera looks, which brings glints out."
        if watched.good.file.has_surface and widgets.button("Sun ahead", help):
            elevation = load_section(Scene, SURFACE_GROUND).sun.elevation
            app.edit({"sun.elevation": elevation, "sun.azimuth": app.scene.camera.yaw % 360})


def lay(app: App, path: Path) -> None:
    """Put a file on the ground of the present scene."""
    read_pattern(str(path))
    app.patterns.allow(path)
    app.edit({"pattern": with_pattern(app.scene, path).pattern})


def ask_new(app: App, *, keep_ground: bool = False, model: Path = STARTER) -> None:
    def write(path: Path) -> None:
        _copy_with_textures(model, path)
        if model != STARTER:
            app.patterns.allow(path)
            app.edit({"pattern.file": path})
        elif keep_ground:
            lay(app, path)
        else:
            app.open(path)
        app.notices.info(f"Wrote {path}. Edit it in any editor, and the picture follows each save.")

    name = f"pattern{SUFFIX}" if model == STARTER else model.name
    app.files.ask_save("Write a new pattern", (SUFFIX,), name, write)


def _copy_with_textures(model: Path, path: Path) -> None:
    """A picture of the user's that has the same name is never replaced."""
    names = read_pattern(str(model)).folder.stamps
    pictures = {path.parent / name: (model.parent / name).read_bytes() for name in names}
    for copy, data in pictures.items():
        if copy.exists() and copy.read_bytes() != data:
            raise InputError(
                f"{copy}: is another picture than the example's; choose another folder"
            )
    for copy, data in (pictures | {path: model.read_bytes()}).items():
        with replacing(copy) as temporary:
            temporary.write_bytes(data)
