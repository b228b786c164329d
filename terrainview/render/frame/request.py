"""What is asked of one frame."""

from dataclasses import dataclass, field, replace

from terrainview.render.frame.stream import Stream
from terrainview.settings.view import Camera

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
    detail: float = 1.0  # more gives finer triangles and shadows, and more single trees
    ground: float | None = None  # roughly the altitude under the eye, if the caller knows it
    oversampling: int = 1  # pixels each way that will be filtered down to one
    # Reconstruct in any filtered mode. Key frames have different meshes, and must still agree.
    key_frame: bool = False
    # A draft of a terrain that is being dragged: it may have the mesh of a frame or two ago.
    reshaping: bool = field(default=False, compare=False)
    rehearsal: bool = False  # run every shader that the scene can need, in sight or not
    stream: Stream | None = field(default=None, compare=False)
    footprint_share: float = field(default=1.0, compare=False)  # of a pixel, to filter a stream by

    @property
    def fine(self) -> bool:
        """Whether to spend what only a hardware GPU can afford on shadows and clouds."""
        return self.detail >= 1.5

    @property
    def draft(self) -> bool:
        """Whether it is shown only for a moment, and blurred."""
        return self.detail <= 0.5

    @property
    def whole(self) -> "FrameRequest":
        """What all windows and jittered samples of one picture share."""
        plain = self.window is None and self.jitter == (0.0, 0.0)
        return self if plain else replace(self, window=None, jitter=(0.0, 0.0))

    @property
    def region(self) -> tuple[int, int, int, int]:
        return self.window or (0, 0, *self.size)
