"""Writing a material's folder: its tiles, its source for each engine, and its web page."""

import base64
import html
import json
import math
import re
import textwrap
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.errors import InputError
from terrainview.export.report import Report
from terrainview.export.shader.template import filled
from terrainview.export.shader.tiles import ColorTile, color_tile, slope_tile
from terrainview.export.staging import write_together
from terrainview.formats.image import encode_png
from terrainview.formats.progress import Progress, unreported
from terrainview.glsl.uniforms import MOST_TEXTURES
from terrainview.lab.creep import floor_below
from terrainview.render.caches.stacks import REPEAT_WARP
from terrainview.scene.scene import Scene
from terrainview.settings.material import Layer, Material
from terrainview.spectral.stack import active_layers, tile_of
from terrainview.terrain.field import field_of

# Each file, and the dialect of its blend.
_SOURCES = {
    "material.glsl": "glsl",
    "material.gdshader": "glsl",
    "material.hlsl": "unity",
    "material_unreal.usf": "unreal",
    "index.html": "glsl",
}
_HLSL_WORDS = {"mix": "lerp", "fract": "frac", "sampler2D": "Texture2D"}
_HLSL_WORDS |= {f"vec{count}": f"float{count}" for count in (2, 3, 4)}
_IMPORTER = [
    ("sRGB", "off: they are linear"),
    ("Wrap", "repeat"),
    ("Mipmaps", "on, trilinear"),
    ("Anisotropy", "16"),
    ("Alpha", "left as it is"),
]
_LOWEST_SUN = 20.0  # degrees; the page has no shadows to make sense of a lower one


def material_index(scene: Scene, name: str | None) -> int:
    """By its name, or its number from 0. By default the one that lies under all others."""
    names = [material.name for material in scene.materials]
    if name is None:
        return next((i for i, material in enumerate(scene.materials) if material.enabled), 0)
    for known in (names, [str(index) for index in range(len(names))]):
        if name in known:
            return known.index(name)
    folded = [known.casefold() for known in names]
    if name.casefold() in folded:
        return folded.index(name.casefold())
    choices = ", ".join(f"{index} ({_quoted(known)})" for index, known in enumerate(names))
    raise InputError(f"--material: the scene has no {_quoted(name)}; give one of {choices}")


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; a shader is several, so give the name of a folder")
    if not folder.parent.is_dir():
        raise InputError(
            f"{folder}: there is no folder '{folder.parent}'; make it, or choose another"
        )


def export_shader(
    scene: Scene, index: int, folder: Path, progress: Progress = unreported
) -> Report:
    """Write all of the files or none. The folder is made if need be."""
    check_folder(folder)
    material = scene.materials[index]
    values, pictures = _layers(material, progress)
    values |= _settings(scene, material, pictures)
    files = {f"{name}.png": data for name, data in pictures.items()}
    for name, dialect in _SOURCES.items():
        text = filled(name, values | {"blend": _blend(values, dialect)})
        files[name] = re.sub(r" +\n", "\n", text).encode()
    if taken := [name for name in files if (folder / name).is_dir()]:
        raise InputError(f"{folder / taken[0]}: is a folder; move it, or choose another place")
    progress(1.0)
    is_new = not folder.exists()
    folder.mkdir(exist_ok=True)
    try:
        write_together(
            {folder / name: partial(Path.write_bytes, data=data) for name, data in files.items()}
        )
    except BaseException:
        with suppress(OSError):
            if is_new:
                folder.rmdir()
        raise
    return Report(
        [folder / name for name in files],
        _IMPORTER,
        _remarks(scene, material, values["lost_reliefs"]),
    )


def _layers(material: Material, progress: Progress) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The layers' values for the templates, and the PNG of each distinct tile by its name."""
    names: dict[bytes, str] = {}

    def named(kind: str, pixels: Array) -> str:
        """Empty if there is no sampler left for it."""
        encode_png(png := BytesIO(), pixels)
        if len(names) < MOST_TEXTURES:
            number = 1 + sum(name.startswith(kind) for name in names.values())
            names.setdefault(png.getvalue(), f"{kind}_{number}")
        return names.get(png.getvalue(), "")

    layers, rows, gain, lost = active_layers(material), [], 0.0, 0
    if not layers:
        raise InputError(
            f"the material {_quoted(material.name)} has no layer that is on; enable one"
        )
    for index, layer in enumerate(layers):
        progress(index / len(layers))
        tile = color_tile(material, layer, opaque=index == 0)
        rows.append(_layer(index, layer, tile) | {"tile": named("tile", tile.pixels)})
    for row, layer in zip(rows, layers, strict=True):
        slope_name = ""
        if layer.relief and material.relief:
            pixels, gain = slope_tile(tile_of(material, layer))
            slope_name = named("slope", pixels)
            lost += not slope_name
        row |= {"slope_tile": slope_name, "covers_relief": gain and not slope_name}
    relief = {"relief": gain, "relief_gain": _literal(gain * material.relief), "lost_reliefs": lost}
    return {"layers": rows, **relief}, {name: png for png, name in names.items()}


def _layer(index: int, layer: Layer, tile: ColorTile) -> dict[str, object]:
    turn = math.radians(layer.rotation)  # a GPU's own cosine is too coarse for far ground
    return {
        "number": index + 1,
        "metres": f"{layer.size:g}",
        "rotation": f"{layer.rotation:g}",
        "size": _literal(layer.size, 9),
        "axis": _literal([math.cos(turn), math.sin(turn)], 9),
        "offset": _literal(layer.offset, 9),
        "opacity": _literal(layer.opacity if index else 1.0),
        "contrast": _literal(layer.contrast),
        "tint": _literal(tile.peak * to_linear(layer.tint)),
        "mean": _literal(tile.mean),
    }


def _settings(scene: Scene, material: Material, pictures: dict[str, bytes]) -> dict[str, Any]:
    name = "".join(c if c.isprintable() else " " for c in material.name)
    return {
        "title": filled("title", {"quoted_name": _quoted(material.name)}).rstrip(),
        "html_name": html.escape(name),
        "tiles": [
            {"tile": tile, "base64": base64.b64encode(png).decode()}
            for tile, png in pictures.items()
        ],
        "megabytes": f"{sum(map(len, pictures.values())) / 1e6:.1f}",
        "warp": material.break_repeat,
        "warp_amount": _literal(REPEAT_WARP, 9),
        "strata": scene.pattern.strata and material.strata > 0,
        "strata_height": _literal(scene.pattern.strata_height),
        "strata_strength": _literal(material.strata),
        "roughness": _literal(1 - material.gloss),
        "view": json.dumps(_view(scene, material)),
    }


def _view(scene: Scene, material: Material) -> dict[str, object]:
    """Where the page's flight starts, which on flat ground is the scene's own view, and the heights
    between which it goes."""
    camera, layers = scene.camera, active_layers(material)
    x, y, z = camera.position
    lowest = min(max(layers[0].size / 2, 0.3), 20.0)
    highest = min(max(layers[-1].size / 10, 10 * lowest), 500.0)
    pitch, height = camera.pitch, max(y - floor_below(scene, x, z), 0.1)
    if not field_of(scene).flat:  # its camera is aimed at hills that the page does not have
        x, z, pitch, height = 0.0, 0.0, -20.0, 1.5 * lowest
    azimuth, elevation = np.radians([scene.sun.azimuth, max(scene.sun.elevation, _LOWEST_SUN)])
    sun = [
        np.sin(azimuth) * np.cos(elevation),
        np.sin(elevation),
        -np.cos(azimuth) * np.cos(elevation),
    ]
    return {"x": x, "y": height, "z": z, "yaw": camera.yaw, "pitch": pitch, "fov": camera.fov} | {
        "lowest": min(lowest, height),
        "highest": max(highest, height),
        "sun": np.round(sun, 4).tolist(),
    }


def _blend(values: dict[str, Any], dialect: str) -> str:
    """The one template is GLSL, in the part of it that HLSL shares but for some words."""
    dialects = {name: name == dialect for name in _SOURCES.values()} | {"hlsl": dialect != "glsl"}
    text = filled("blend", values | dialects).rstrip()
    if dialect != "glsl":
        text = re.sub(r"\w+", lambda word: _HLSL_WORDS.get(word[0], word[0]), text)
    return textwrap.indent(text, "    ") if dialect == "unreal" else text


def _remarks(scene: Scene, material: Material, lost_reliefs: int) -> list[str]:
    remarks = [f"It is the material {_quoted(material.name)}. Open index.html to fly over it."]
    if lost_reliefs:
        remarks.append(
            f"A shader has room for {MOST_TEXTURES} tiles, so {lost_reliefs} of the largest layers "
            "lose their relief."
        )
    if scene.pattern.kind != "none":
        remarks.append("The scene shows a pattern in place of its materials; that is not exported.")
    return [*remarks, "Each source begins with how to use it in its engine."]


def _quoted(name: str) -> str:
    """One line that cannot end a comment, nor join the next line to it."""
    escaped = (c if c.isprintable() and c not in '"\\' else json.dumps(c)[1:-1] for c in name)
    return f'"{"".join(escaped)}"'


def _literal(numbers: ArrayLike, digits: int = 5) -> str:
    """Floats with a point and no exponent, which every shading language reads alike."""
    rounded = np.round(np.atleast_1d(np.asarray(numbers, float)), 12) + 0.0
    return ", ".join(
        np.format_float_positional(n, digits, fractional=False, trim="0") for n in rounded
    )
