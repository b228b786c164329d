"""What a film shows of each scene: one picture, or two on either side of a divider."""

from dataclasses import dataclass

from msgspec import structs

from terrainview.lab.cures import Cure
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.scene.scene import Scene
from terrainview.settings.view import Camera, FilterMode


@dataclass(frozen=True)
class Side:
    """One way of drawing the scene."""

    label: str = ""
    mode: FilterMode | None = None  # in place of the scene's own
    cure: Cure = ""
    samples: int = 1
    other: Scene | None = None  # drawn in the scene's place, from its camera and at its time

    def scene_for(self, scene: Scene) -> Scene:
        if self.other is not None:
            scene = structs.replace(self.other, camera=scene.camera, time=scene.time)
        return scene.replace({"filter.mode": self.mode}) if self.mode else scene

    @property
    def is_reference(self) -> bool:
        return self.mode == "off" and self.samples >= REFERENCE_SAMPLES


@dataclass(frozen=True)
class Shot:
    sides: tuple[Side] | tuple[Side, Side] = (Side(),)
    divider: float = 0.5  # share of the width
    view: str = "shaded"
    heat_range: float | None = None  # show the error against the reference, up to this
    lod_camera: Camera | None = None
    detail: float = 1.0


def named_sides(scene: Scene, samples: int = 1) -> dict[str, Side]:
    """The sides that the lab offers, by their names in `--split`."""
    own = scene.filter.mode
    modes: tuple[FilterMode, ...] = ("off", "distance", "isotropic", "anisotropic")
    return {mode: Side(mode, mode, samples=samples) for mode in modes} | {
        "fxaa": Side("FXAA", "off", "fxaa"),
        "taa": Side("TAA", "off", "taa"),
        "taa+filter": Side(f"TAA + {own}", cure="taa"),
        "reference": Side("reference", "off", samples=max(samples, REFERENCE_SAMPLES)),
        "scene": Side(own, samples=samples),
    }
