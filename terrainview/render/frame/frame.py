"""What every pass is given: the scene, the request, and the means to draw."""

from dataclasses import dataclass

import moderngl

from terrainview.gpu.programs import Defines, Programs
from terrainview.gpu.targets import Format, Target
from terrainview.render.frame.buffers import Buffers
from terrainview.render.frame.request import FrameRequest
from terrainview.render.frame.resource import Readable, uniforms_of
from terrainview.settings.root import Settings
from terrainview.terrain.field import Field

NO_FLOOR = -1e9  # metres: under any ground


@dataclass(frozen=True)
class Frame:
    ctx: moderngl.Context
    programs: Programs
    buffers: Buffers
    scene: Settings
    request: FrameRequest
    field: Field
    defines: Defines
    background: bool  # whether old tiles may stand in while new ones are made
    part: tuple[float, float] = (0.0, 1.0)  # of its work, which a `divisible` pass is to do now

    @property
    def size(self) -> tuple[int, int]:
        """Pixels that are drawn."""
        return self.request.region[2:]

    @property
    def water_floor(self) -> float:
        """The altitude that the mesh is lifted to: the water's, unless the eye is under it."""
        water = self.scene.water
        afloat = water.enabled and self.scene.camera.position[1] >= water.level
        return water.level if afloat else NO_FLOOR

    def target(
        self,
        name: str,
        *formats: Format,
        size: tuple[int, int] | None = None,
        depth: moderngl.Renderbuffer | None = None,
        smooth: bool = False,
    ) -> Target:
        """A target, by default of the frame's size. A later frame of that size reuses it."""
        return self.buffers.target(name, size or self.size, formats, depth, smooth)

    def scratch(self) -> Target:
        """Colour that holds the ground's samples, then the silhouettes, then the trees."""
        return self.target("scratch", (4, "f2"))

    def marks(self, depth: str) -> Target:
        """For writing a depth buffer alone. OpenGL 3.3 wants some colour beside it."""
        unread = self.target("unread", (1, "f1")).texture
        return self.target("marks", unread, depth=self.buffers.depth(depth, self.size))

    def draw(self, fragment: str, *parts: Readable, **defines: int) -> None:
        """Run a shader over the current viewport, with the uniforms that `parts` hold."""
        self.programs.get(fragment, {**self.defines, **defines}).draw(uniforms_of(*parts))
