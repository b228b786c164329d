"""The colours of the debug views."""

from terrainview.color import to_linear
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Resource, Vec2, Vector
from terrainview.render.views import CATEGORIES, RAMP, VIEWS

_CATEGORIES = [tuple(color) for color in to_linear(CATEGORIES).tolist()]


class ViewUniforms(Resource, frozen=True):
    """For `shaders/ground/views.glsl`."""

    ramp_colors: list[Vector]  # sRGB
    ramp_range: Vec2
    legend_colors: list[Vector]  # linear


class ViewSetup(Pass):
    def run(self, frame: Frame) -> ViewUniforms:
        view = VIEWS.get(frame.request.view)
        return ViewUniforms(list(RAMP), (view and view.span) or (0, 1), _CATEGORIES)
