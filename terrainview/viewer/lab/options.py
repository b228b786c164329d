"""The lab's switches. They belong to the window, and are not saved with the scene."""

from typing import Annotated, Literal, TypeAlias

from terrainview.lab.heat import HEAT_RANGE
from terrainview.render.accumulate import REFERENCE_SAMPLES
from terrainview.settings.declare import Section, about, number
from terrainview.settings.view import FilterMode

Side: TypeAlias = Literal[
    "scene's filter", FilterMode, "FXAA", "TAA", "TAA + filter", "reference", "second scene"
]
Layout: TypeAlias = Literal["single", "split", "flip"]

OWN: Side = "scene's filter"
SECOND: Side = "second scene"
_SIDE_HELP = (
    "A filter mode; FXAA or TAA over the mode off; TAA over the scene's filter; the reference, "
    "which is many unfiltered samples a pixel; or another scene from this camera."
)


class Options(Section, frozen=True):
    """What the lab shows."""

    layout: Layout = "single"
    first: Annotated[Side, about(_SIDE_HELP)] = "off"
    second: Annotated[Side, about(_SIDE_HELP)] = OWN
    flipped: bool = False  # the sides have changed places
    divider: float = 0.5  # share of the picture's width
    view: str = "shaded"
    loupe: Annotated[bool, about("Enlarge the pixels under the pointer, and read one out (Z).")] = (
        False
    )
    zoom: Annotated[int, number(2, 24, "Size of a pixel in the loupe.", "×")] = 8
    creep: Annotated[bool, about("Drift by a fraction of a pixel, to bring shimmer out (C).")] = (
        False
    )
    creep_speed: Annotated[float, number(0.01, 1, "Drift in each frame.", "px", log=True)] = 0.2
    heat: Annotated[bool, about("Colour each pixel by its difference from the reference (H).")] = (
        False
    )
    heat_range: Annotated[
        float, number(0.005, 0.5, "The brightest error, in sRGB values from 0 to 1.", log=True)
    ] = HEAT_RANGE
    samples: Annotated[
        int, number(REFERENCE_SAMPLES, 4096, "Samples a pixel in the reference.", log=True)
    ] = REFERENCE_SAMPLES
    accumulate: Annotated[
        bool,
        about(
            "While the camera rests, the picture turns into the reference. This is never part of "
            "a comparison or a measurement."
        ),
    ] = False
    freeze: Annotated[
        bool, about("Keep the patches chosen for this view, then fly out and look at them (L).")
    ] = False
    meter_size: Annotated[
        Literal["quarter", "half", "full"], about("The size measured at, against the picture's.")
    ] = "full"

    @property
    def sides(self) -> tuple[Side, Side]:
        """What lies left and right of the divider."""
        left, right = (self.second, self.first) if self.flipped else (self.first, self.second)
        return {"single": (OWN, OWN), "flip": (left, left), "split": (left, right)}[self.layout]

    @property
    def inspecting(self) -> bool:
        """Whether pixels matter, so that the picture may not be warped, stretched or refined."""
        switches = (self.loupe, self.creep, self.heat, self.freeze)
        return self.layout != "single" or self.view != "shaded" or any(switches)

    @property
    def refining(self) -> bool:
        return self.accumulate and not self.inspecting

    @property
    def needs_reference(self) -> bool:
        compared = self.layout != "single" and "reference" in (self.first, self.second)
        return compared or self.heat or self.refining
