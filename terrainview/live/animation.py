"""What in a scene the picture depends on, and what moves with its clock."""

from msgspec import structs

from terrainview.scene.pattern_file import uses_clock
from terrainview.scene.scene import Scene

_EMPTY = Scene()


def pictured(scene: Scene) -> Scene:
    """Without what no picture shows."""
    return structs.replace(scene, bookmarks=(), recording=_EMPTY.recording)


def moves(scene: Scene) -> bool:
    """Whether the picture depends on the clock."""
    return bool((scene.clouds.enabled and scene.clouds.speed) or has_waves(scene))


def has_waves(scene: Scene) -> bool:
    """Whether something moves that a warp cannot move."""
    return bool(scene.water.enabled and scene.water.speed) or ground_moves(scene)


def ground_moves(scene: Scene) -> bool:
    waving = scene.terrain.speed and scene.terrain.basis.startswith("sine")
    return bool(waving) or uses_clock(scene)
