"""A fit as files and as a scene."""

from io import BytesIO
from pathlib import Path

import numpy as np

from terrainview.color import to_srgb
from terrainview.formats.image import encode_png, levels
from terrainview.settings import keys
from terrainview.settings.material import Material
from terrainview.spectral.fit.fitting import Fit
from terrainview.spectral.pictures import store_picture


def store_fit(fit: Fit, name: str, beside: Path) -> Material:
    """Write the fit's pictures next to a file, and return the material that uses them."""
    material = fit.assembly.material
    changes: dict[str, object] = {"name": name.encode(errors="replace").decode()[:80]}
    for index, layer in enumerate(material.layers):
        if layer.tile is not None and layer.tile.image:
            rgba = fit.assembly.pictures[layer.tile.image]
            encode_png(png := BytesIO(), levels(np.dstack([to_srgb(rgba[..., :3]), rgba[..., 3]])))
            stored = store_picture(png.getvalue(), ".png", beside)
            changes[f"layers.{index}.tile.image"] = str(stored)
    return keys.replace(material, changes)


def flat_ground(material: Material, width: float) -> dict[str, object]:
    """The scene keys that show a material on level ground, from about one photo's width above."""
    return {
        "materials": (material,),
        "terrain.amplitude": 0.0,
        "terrain.octaves": 1,
        "camera.position": (0.0, max(0.85 * width, 0.4), 0.0),
        "camera.pitch": -22.0,
        "sun.elevation": 55.0,
        "sky.exposure": -0.7,  # in this sun, the ground is then as bright as the photo
    }
