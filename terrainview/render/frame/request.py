"""What is asked of one frame, and what its passes share."""

from dataclasses import dataclass
from typing import Any

import moderngl

from terrainview.gpu.programs import Programs
from terrainview.settings.root import Settings
from terrainview.settings.view import Camera
from terrainview.terrain.field import Field

# Pixels to draw around a window, since silhouettes and clouds draw on their neighbours. Windows
# start on multiples of it, so that the clouds' coarser columns line up.
APRON = 8


@dataclass(frozen=True)
class FrameRequest:
    """How to draw a scene, apart from the scene itself."""

    size: tuple[int, int]
    view: str = "shaded"
    jitter: tuple[float, float] = (0.0, 0.0)  # pixels right and down that every sample moves
    window: tuple[int, int, int, int] | None = None  # draw only this x, y, width, height of it
    lod_camera: Camera | None = None  # patches are chosen and culled for this camera instead
    detail: float = 1.0  # more gives finer triangles and shadows
    ground: float | None = None  # roughly the altitude under the eye, if the caller knows it

    @property
    def fine(self) -> bool:
        """Whether to spend what only a hardware GPU can afford on shadows and clouds."""
        return self.detail >= 1.5

    @property
    def region(self) -> tuple[int, int, int, int]:
        return self.window or (0, 0, *self.size)


@dataclass
class Frame:
    """Passes add their uniforms here; each program takes those it uses."""

    ctx: moderngl.Context
    programs: Programs
    scene: Settings
    request: FrameRequest
    field: Field
    defines: dict[str, int]
    uniforms: dict[str, Any]

    def draw(self, fragment: str, **defines: int) -> None:
        """Run a shader over the whole of the current target."""
        self.programs.get(fragment, self.defines | defines).draw(self.uniforms)

    @property
    def water_floor(self) -> float:
        """The altitude that the mesh is lifted to: the water's, unless the eye is under it."""
        water = self.scene.water
        return (
            water.level if water.enabled and self.scene.camera.position[1] >= water.level else -1e9
        )
