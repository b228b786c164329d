"""The controls for how a heightmap looks, and what a file dropped on one does."""

from pathlib import Path

from imgui_bundle import imgui

from terrainview.formats.drape import is_photo
from terrainview.formats.facts import Facts
from terrainview.formats.image import SUFFIXES
from terrainview.formats.report import SEA_QUESTION
from terrainview.scene.framing import with_preset, with_sea
from terrainview.scene.library import presets
from terrainview.scene.scene import Scene, as_tiles
from terrainview.terrain.looks import drape_on
from terrainview.viewer.app import App
from terrainview.viewer.session import OPENING, prepare
from terrainview.viewer.ui import fields, theme, widgets

_DRAPE_SUFFIXES = (*SUFFIXES, ".jp2", ".vrt", ".img")
_SEA_HELP = "Flood the ground at and below 0 m. Leave it off for a polder, a pit or a dry basin."


def look_controls(app: App, facts: Facts) -> None:
    options = app.scene.heightmap
    if facts.is_sea_in_doubt:
        widgets.note(SEA_QUESTION.text, theme.WARNING)
        if widgets.button("Yes, it is sea", _SEA_HELP, width=-1, lit=True):
            _switch_sea(app, facts, True)
    if len(facts.layers) > 1:
        _layer_control(app, facts.layers)
    fields.control(app, "heightmap.look")
    if options.look != "natural":
        fields.control(app, "heightmap.hillshade")
    widgets.row("Preset", "Put a preset's light and materials on this map.")
    names = presets()
    if picked := widgets.combo("preset", ["Choose a preset…", *names], 0):
        app.history.step(with_preset(app.scene, Scene.load(names[picked - 1])))
    widgets.row("Sea", _SEA_HELP, "heightmap.sea")
    changed, is_sea = imgui.checkbox("##sea", options.sea)
    if changed:
        _switch_sea(app, facts, is_sea)
    fields.control(app, "heightmap.contours")
    if options.contours:
        fields.control(app, "heightmap.contour_interval")
    _drape_controls(app, facts)


def _layer_control(app: App, layers: tuple[str, ...]) -> None:
    """Another layer is other ground, so the scene is fitted to it anew."""
    widgets.row("Layer", "Show another of the grids that cover this ground.", "heightmap.layer")
    if picked := widgets.combo("layer", layers, 0):
        tiles = as_tiles([tile.file for tile in app.scene.heightmap.tiles])
        app.open(app.scene.terrain.heightmap, {**tiles, "heightmap.layer": layers[picked]})


def _switch_sea(app: App, facts: Facts, is_sea: bool) -> None:
    asked = with_sea(app.scene, facts, is_sea)
    app.jobs.start(
        f"Reading {Path(asked.terrain.heightmap).name}",
        lambda job: prepare(asked, job.progress),
        lambda _: app.history.step(with_sea(app.scene, facts, is_sea)),
        key=OPENING,
    )


def _drape_controls(app: App, facts: Facts) -> None:
    file = app.scene.heightmap.drape
    widgets.row("Drape", "Lay a photo or a map on the ground, or drop one here.", "heightmap.drape")
    if widgets.button("Change…" if file else "Choose a picture…"):
        app.files.ask_open(
            "Choose a picture to drape", _DRAPE_SUFFIXES, lambda p: lay_drape(app, p)
        )
    if not file:
        return
    imgui.same_line()
    if widgets.button("Take it off"):
        app.edit({"heightmap.drape": ""})
    elif "heightmap.drape" in app.missing:
        widgets.note(f"There is no file {file}.", theme.WARNING)
    else:
        with app.notices.catching():
            placed = drape_on(facts, file).is_georeferenced
            how = "placed by its georeferencing" if placed else "stretched to the edges"
            widgets.note(f"{Path(file).name}, {how}.")


def lay_drape(app: App, path: Path) -> None:
    app.edit_after_reading({"heightmap.drape": str(path.absolute())})


def open_or_drape(app: App, path: Path) -> None:
    """A picture in colour becomes the drape. Telling may mean decoding it, so that is a job."""
    app.jobs.start(
        f"Reading {path.name}",
        lambda _: is_photo(path),
        lambda photo: lay_drape(app, path) if photo else app.open(path),
        key=OPENING,
    )
