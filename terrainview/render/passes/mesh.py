"""Gives a frame its mesh, and picks the patches that are in its window."""

import math
from dataclasses import replace

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import release
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.request import APRON
from terrainview.render.frame.resource import Resource, Vec2, Vec3, Vector
from terrainview.render.frame.steps import Task
from terrainview.render.inputs.camera import (
    elevations,
    frustum_planes,
    ground_below,
    upright_planes,
)
from terrainview.render.mesh.choice import Choice, Chooser, MeshInputs, clearance_above, order_for
from terrainview.render.mesh.streamed import StreamedMesh
from terrainview.terrain.tessellation import Grids

_RESHAPING_USES = 8  # frames that one mesh serves while the terrain is dragged


class Mesh(Resource, frozen=True):
    """The patches in this frame's window, and the uniforms of `shaders/terrain/patch.vert`."""

    choice: Choice
    numbers: Array  # of those patches in the choice, which all windows of one picture agree on
    ground_rows: int  # from the window's bottom; above them it shows only sky
    clearance: float
    anchor: Vec2
    floor_altitude: float
    lod_eye: Vec3
    density_map: moderngl.Texture
    density_sector: Vector
    earlier_eye: Vec3
    earlier_map: moderngl.Texture
    earlier_sector: Vector
    density_blend: float

    @property
    def grids(self) -> Grids:
        return self.choice.grids[self.numbers]

    @property
    def triangles(self) -> Array:
        """Of each patch."""
        return self.choice.grids.triangles.take(self.numbers)

    @property
    def culled(self) -> int:
        return self.choice.culled + len(self.choice.grids) - len(self.numbers)


class MeshPass(Pass):
    timer = "mesh"

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._chooser, self._streamed = Chooser(ctx), StreamedMesh(ctx)
        self._choice: Choice | None = None
        self._uses = 0  # of it, after the first

    def run(self, frame: Frame, inputs: MeshInputs) -> Mesh:
        request, (x, _, z) = frame.request, frame.scene.camera.position
        camera = request.lod_camera or frame.scene.camera
        ground = ground_below(camera, request, frame.field)
        if request.stream and not request.lod_camera:
            choice, earlier, blend = self._streamed.follow(frame, inputs, request.stream, ground)
            self.catching_up = self._streamed.catching_up
        else:
            order = order_for(frame, camera, ground)
            self._uses += 1
            if request.reshaping and self._choice and self._uses < _RESHAPING_USES:
                order = replace(order, field=self._choice.order.field)
            if self._choice is None or self._choice.order != order:
                order, self._uses = replace(order, field=frame.field), 0
                chosen = Task(self._chooser.choosing(frame, inputs, order)).finish()
                release(self._choice)
                self._choice = chosen
            choice, earlier, blend, self.catching_up = self._choice, self._choice, 1.0, False
        # While the terrain is being edited, the patches' heights are those of an older one.
        current = (choice.order.field, choice.order.floor) == (frame.field, frame.water_floor)
        planes = (frustum_planes if current else upright_planes)(camera, request)

        def demand(choice: Choice) -> tuple[Vec3, moderngl.Texture, Vector]:
            (east, south), clearance = choice.demand.eye.tolist(), choice.demand.clearance
            return (east - x, south - z, clearance), choice.density, choice.demand.sector

        return Mesh(
            choice,
            np.flatnonzero(choice.boxes.within(camera.position, planes)),
            _rows_below(frame, choice.summit) if current else frame.size[1],
            clearance_above(camera, ground, frame.water_floor),
            (choice.anchor[0] - x, choice.anchor[1] - z),
            frame.water_floor,
            *demand(choice),
            *demand(earlier),
            blend,
        )

    def release(self) -> None:
        release(self._chooser, self._streamed, self._choice)


def _rows_below(frame: Frame, summit: float) -> int:
    """How many of the window's rows may see an elevation under this, with an apron of sky."""
    request, (_, top, _, height) = frame.request, frame.request.region
    if summit >= math.pi / 2 or request.lod_camera or request.rehearsal or frame.defines["ROCKS"]:
        return height
    rows = np.arange(0, height + 2 * APRON, APRON)
    low = elevations(frame.scene.camera, request.size, top + height + APRON - rows) < summit
    return min(int(rows.max(where=low, initial=-APRON)) + APRON, height)
