import numpy as np
import pytest

from terrainview import Scene
from terrainview.color import to_linear
from tests.render.scenes import above, rms

# Steep, rough ground.
WALL = {
    "terrain": {"amplitude": 900, "wavelength": 500, "persistence": 0.47, "octaves": 11},
    "pattern.kind": "plain",
    "filter.taps": 4,
}


def facing_a_cliff(scene, east=0.0):
    x, z = np.random.default_rng(0).uniform(-3e3, 3e3, (2, 500)) + np.array([[east], [0]])
    gaps = scene.height(x, z - 40) - scene.height(x, z)
    return above(scene, 0.5 * gaps.max(), (x[gaps.argmax()], z[gaps.argmax()]), yaw=0, pitch=0)


def test_a_cliff_varies_as_much_with_height_as_sideways(renderer):
    def stretch(enabled):
        scene = facing_a_cliff(Scene.load("rough").replace(WALL))
        normals = renderer.render(
            scene.replace({"terrain.cliffs.enabled": enabled}), view="normals"
        )
        return rms(np.diff(normals, axis=1)) / rms(np.diff(normals, axis=0))

    assert stretch(False) > 1.7
    assert 0.5 < stretch(True) < 1.3


@pytest.mark.parametrize("east", [0.0, 1e7])
def test_its_blocks_stay_put_as_the_eye_crosses_their_cells(renderer, east):
    cliffs = {"terrain.cliffs": {"enabled": True, "size": 4}}
    scene = facing_a_cliff(Scene.load("rough").replace(WALL).replace(cliffs), east)
    x, y, z = scene.camera.position
    moved = (scene.replace({"camera.position": (x + 0.08 * i, y, z)}) for i in range(70))
    changes = [rms(d) for d in np.diff([renderer.render(s, view="normals") for s in moved], axis=0)]
    assert max(changes) < 1.5 * np.median(changes)


def test_no_bed_of_strata_is_black(renderer):
    wall = facing_a_cliff(Scene.load("rough").replace(WALL))
    beds = {"pattern": {"kind": "none", "strata": True, "strata_height": 3}, "filter.mode": "off"}
    scene = wall.replace(beds | {"materials.0.strata": 1.0})
    banded, plain = (
        to_linear(renderer.render(scene.replace({"pattern.strata": on}), view="albedo"))[..., 1]
        for on in (True, False)
    )
    shares = banded[plain > 0.01] / plain[plain > 0.01]
    assert 0.3 < shares.min() < 0.4 and shares.max() > 1.5
