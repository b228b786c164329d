"""What in a scene moves with its clock."""

from terrainview.scene.scene import Scene


def moves(scene: Scene) -> bool:
    """Whether the picture depends on the clock."""
    return bool((scene.clouds.enabled and scene.clouds.speed) or has_waves(scene))


def has_waves(scene: Scene) -> bool:
    """Whether something moves that a warp cannot move."""
    return bool(scene.water.enabled and scene.water.speed) or ground_moves(scene)


def ground_moves(scene: Scene) -> bool:
    return bool(scene.terrain.speed and scene.terrain.basis.startswith("sine"))
