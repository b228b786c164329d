"""The Ground tab: the filter, the octaves and the layers, with the rest folded away."""

from terrainview.scene.scene import Scene
from terrainview.settings.describe import parameter, parameters
from terrainview.viewer.app import App
from terrainview.viewer.panels import materials
from terrainview.viewer.patterns import section as pattern
from terrainview.viewer.ui import fields, widgets

_MODES = {
    "off": "No filter: every octave and texel is point-sampled. Move, and watch it shimmer.",
    "distance": "Detail fades by distance alone, which is wrong at grazing angles.",
    "isotropic": "Each octave fades where the pixel's footprint outgrows it. Steady, but soft.",
    "anisotropic": "Filters over the footprint's ellipse: steady and sharp, at more cost.",
}
_MAIN = ("octaves", "amplitude", "wavelength", "lacunarity", "persistence")
_SINE_ONLY = ("frequency", "speed")


def draw(app: App) -> None:
    if widgets.section("Filter", open=True):
        _filter(app)
    own_pattern = app.scene.pattern.kind == "file"  # then its controls are what the user came for
    if own_pattern:
        pattern.draw(app)
    mapped = bool(app.scene.terrain.heightmap)  # then that comes first, as it does in the sum
    if mapped:
        _tools(app)
    if widgets.section("Octaves", open=True):
        _octaves(app)
    materials.draw(app)
    if not mapped:
        _tools(app)
    terrain = parameter(Scene, "terrain").section
    assert terrain is not None
    for name, declared in parameters(terrain).items():
        if declared.kind == "section" and fields.switched_section(app, f"terrain.{name}"):
            fields.switched_controls(app, f"terrain.{name}")
    if not own_pattern:
        pattern.draw(app)


def _tools(app: App) -> None:
    for tool in app.tools:
        tool.terrain_controls()


def _filter(app: App) -> None:
    modes, mode = list(_MODES), app.scene.filter.mode
    clicked = widgets.segments(modes, modes.index(mode), list(_MODES.values()))
    if clicked is not None:
        app.edit({"filter.mode": modes[clicked]})
    with widgets.fold("Filter options") as shown:
        if shown:
            with widgets.disabled(mode == "off"):
                fields.controls(app, "filter", skip=("mode", "variance", "taps", "triangle_size"))
            with widgets.disabled(mode != "anisotropic"):
                fields.controls(app, "filter", "variance", "taps")
            fields.control(app, "filter.triangle_size")


def _octaves(app: App) -> None:
    fields.controls(app, "terrain", *_MAIN)
    with widgets.fold("Basis and seed") as shown:
        if shown:
            fields.controls(app, "terrain", skip=_MAIN + _SINE_ONLY)
            if app.scene.terrain.basis.startswith("sine"):
                fields.controls(app, "terrain", *_SINE_ONLY)
