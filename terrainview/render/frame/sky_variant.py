"""The defines of the clouds, the air and the water."""

from terrainview.render.frame.request import FrameRequest
from terrainview.settings.root import Settings

_CLOUD_COLUMNS = {"off": 1, "distance": 4, "isotropic": 4, "anisotropic": 2}


def sky_defines(scene: Settings, request: FrameRequest, flooded: bool) -> dict[str, int]:
    filter, water, shaded = scene.filter, scene.water, request.view == "shaded"
    clouds = scene.clouds
    afloat = flooded and scene.camera.position[1] >= water.level
    return {
        "CLOUDS": clouds.enabled,
        "CLOUD_VOLUME": clouds.enabled and clouds.volume,
        "CLOUD_COLUMNS": _CLOUD_COLUMNS[filter.mode] if filter.textures and not request.fine else 1,
        "SHAFTS": scene.sky.shafts and shaded and (scene.sun.shadows or clouds.enabled),
        "WATER": flooded,
        "GUSTS": flooded and water.gusts,
        "REFLECTIONS": water.reflections and shaded and afloat,
    }
