"""Draws the sky and the sun, and lays the clouds over the picture."""

import moderngl

from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.resource import Inputs
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.inputs.view import ViewUniforms
from terrainview.render.inputs.water import WaterUniforms
from terrainview.render.passes.classify import Pixels, draw_on
from terrainview.render.passes.cloud_map import CloudMap
from terrainview.render.passes.clouds import CloudPicture
from terrainview.render.passes.rock_march import RockHits
from terrainview.render.passes.shafts import Shafts


class SkyInputs(Inputs, frozen=True):
    camera: CameraUniforms
    view: ViewUniforms
    sky: SkyUniforms
    water: WaterUniforms | None
    cloud_map: CloudMap | None
    clouds: CloudPicture | None
    shafts: Shafts | None
    rocks: RockHits | None
    depth: InverseDepth
    picture: Picture


class SkyPass(Pass):
    timer = "sky"
    banded = True

    def run(self, frame: Frame, inputs: SkyInputs) -> Picture:
        inputs.picture.picture.use()
        self.ctx.enable(moderngl.BLEND)
        self.ctx.blend_func = (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)  # premultiplied
        coarse = inputs.clouds is not None and inputs.clouds.cloud_grid[2] > 1
        draw_on(frame, Pixels.SKY, "sky/sky.frag", inputs, COARSE_CLOUDS=coarse)
        if frame.defines["ROWS"] > 1:
            inputs.picture.picture.use(inputs.depth.ground_box)
            draw_on(frame, Pixels.EDGE, "sky/sky.frag", inputs, ON_SILHOUETTE=True)
        return inputs.picture
