"""What a pass needs to shade a surface as the ground is shaded."""

from terrainview.render.frame.resource import Inputs
from terrainview.render.inputs.camera import CameraUniforms
from terrainview.render.inputs.filter import FilterUniforms
from terrainview.render.inputs.forest import ForestInputs
from terrainview.render.inputs.map_look import DrapeUniforms, LookUniforms
from terrainview.render.inputs.materials import MaterialUniforms, StackUniforms
from terrainview.render.inputs.sky import SkyUniforms
from terrainview.render.inputs.view import ViewUniforms
from terrainview.render.inputs.water import WaterUniforms
from terrainview.render.passes.cloud_map import CloudMap
from terrainview.render.passes.rock_march import RockHits
from terrainview.render.passes.shadows import Cascades
from terrainview.render.passes.shafts import Shafts
from terrainview.render.passes.tree_shadows import TreeShadows


class ShadingInputs(Inputs, frozen=True):
    """For `shaders/light/lighting.glsl` and all that it includes."""

    camera: CameraUniforms
    filter: FilterUniforms
    view: ViewUniforms
    sky: SkyUniforms
    water: WaterUniforms | None
    stacks: StackUniforms
    materials: MaterialUniforms
    look: LookUniforms | None
    drape: DrapeUniforms | None
    cascades: Cascades | None
    clouds: CloudMap | None
    shafts: Shafts | None
    rocks: RockHits | None
    forest: ForestInputs
    tree_shadows: TreeShadows | None
