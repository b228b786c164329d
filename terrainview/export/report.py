"""What the user is told after an export."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from terrainview.export.engines import Importer
from terrainview.export.plan import Plan
from terrainview.formats.writers.stl import BASE
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of

_THIN_RELIEF = 2.0  # millimetres: about ten printed layers


@dataclass(frozen=True)
class Report:
    files: list[Path]
    importer: Importer
    remarks: list[str]


def report(scene: Scene, plan: Plan, low: float, high: float, has_collar: bool) -> Report:
    region, remarks = plan.region, _on_the_map(scene, plan, has_collar)
    importer = plan.engine.importer(region, low, high)
    if plan.suffix == ".stl":
        scale = plan.print_size / region.extent  # millimetres a metre
        sides = (*np.multiply(region.sides, scale), (high - low) * scale + BASE)
        importer = [
            ("Size", " × ".join(f"{side:.1f}" for side in sides) + f" mm, {BASE:g} mm of it base"),
            ("Scale", f"1 : {1000 / scale:,.0f}"),
        ]
        if (high - low) * scale < _THIN_RELIEF:
            mend = "heightmap.exaggeration" if scene.terrain.heightmap else "terrain.amplitude"
            remarks.append(f"The relief is only {(high - low) * scale:.1f} mm high. Raise {mend}.")
    remarks += plan.engine.warnings(region)
    if "normal" in plan.maps:
        remarks.append(f"The normal map's green is {'+Y' if plan.engine.green_north else '-Y'}.")
    if "weights" in plan.maps:
        names = (material.name for material in scene.materials if material.enabled)
        channels = ", ".join(f"{key} {name}" for key, name in zip("RGBA", names, strict=False))
        remarks.append(f"The weights are {channels or 'empty'}.")
    return Report(list(plan.files().values()), importer, remarks)


def _on_the_map(scene: Scene, plan: Plan, has_collar: bool) -> list[str]:
    heightmap, region, remarks = field_of(scene).heightmap, plan.region, []
    if heightmap is None:
        return []
    facts, placed = heightmap.facts, plan.georeference(scene) is not None
    reach = np.abs(region.center) + np.divide(region.sides, 2)
    if not placed and (reach > np.add(heightmap.half_extent, region.spacing / 2)).any():
        remarks.append("The region reaches past the heightmap, whose edge is drawn out there.")
    if has_collar:
        fate = {".glb": "left out", ".obj": "left out", ".tif": "nodata", ".tiff": "nodata"}
        remarks.append(
            f"What is outside the map is {fate.get(plan.suffix, 'at its lowest height')}."
        )
    if placed:
        remarks.append("The GeoTIFF has the map's own coordinates, and true altitudes.")
    elif facts.exaggeration != 1:
        remarks.append(f"The heights are exaggerated × {facts.exaggeration:g}.")
    return remarks
