import numpy as np
import pytest

from terrainview.terrain.picking import pick
from tests.terrains import field

FAR = 6000.0


@pytest.mark.parametrize("name", ["gradient", "eroded ridges", "everything"])
def test_picking_finds_what_small_steps_find(name):
    ground, random = field(name), np.random.default_rng(3)
    steps, hits = np.linspace(0, FAR, 6001), 0
    for _ in range(8):
        x, z = random.uniform(-1e4, 1e4, 2)
        origin = np.array([x, ground.height_at(x, z) + random.uniform(2, 300), z])
        direction = np.array([random.normal(), random.uniform(-0.5, 0.1), random.normal()])
        direction /= np.linalg.norm(direction)
        east, up, south = origin[:, None] + direction[:, None] * steps
        under = steps[up <= ground.height(east, south)]
        found = pick(ground, origin, direction, FAR)
        if len(under):
            hits += 1
            assert found == pytest.approx(under[0] - 0.5, abs=0.51)
        else:
            assert found is None
    assert hits >= 4


def test_a_ray_above_the_shell_ends_without_one_height(monkeypatch):
    ground, asked = field("gradient"), []
    height = ground.height
    monkeypatch.setattr(ground, "height", lambda x, z: asked.append(len(x)) or height(x, z))
    assert pick(ground, (0, 1501, 0), (1, 0, 0), 1e5) is None
    assert sum(asked) == 0
