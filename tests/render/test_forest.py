"""Trees: where they stand, and that their three forms agree."""

from itertools import pairwise

import numpy as np
import pytest

from terrainview import Scene
from terrainview.color import to_linear
from terrainview.lab.sampler import offscreen_pipeline
from terrainview.render.frame.images import InverseDepth, Picture
from terrainview.render.frame.request import FrameRequest
from terrainview.render.inputs import forest
from terrainview.render.passes.tree_list import TreeList
from terrainview.render.sliced import SlicedPipeline, divides
from tests.render.scenes import above

LUMA = (0.2126, 0.7152, 0.0722)
SIZE = (96, 56)
WOODS = Scene.load("forest").replace(
    {
        "clouds.enabled": False,
        "water.reflections": False,
        "water.gusts": False,
        "underfoot.enabled": False,
        "terrain.cliffs.enabled": False,
    }
)


@pytest.fixture(scope="module")
def pipeline():
    with offscreen_pipeline() as shared:
        yield shared


def listed(pipeline, scene):
    """The drawn trees: east, altitude and south of the origin, and height."""
    pipeline.draw(scene, FrameRequest(SIZE))
    trees = pipeline.result(TreeList)
    rows = np.frombuffer(trees.tree_list.read(), np.float32).reshape(-1, 8)
    return rows[: trees.batches[-1].stop, :4] + (*scene.camera.position, 0)


def picture(pipeline, scene, request):
    pipeline.draw(scene, request)
    return pipeline.result(Picture).picture.read()


@pytest.mark.parametrize("place", [(80, -6300), (1e7, -1e7)])
def test_trees_stand_on_dry_ground_within_their_limits(pipeline, place):
    scene = above(WOODS, 150, place, pitch=-25)
    ground = float(scene.height(*place))
    limits = {"water.level": ground - 20, "trees.max_altitude": ground + 90}
    x, y, z, height = listed(pipeline, scene.replace(limits | {"trees.altitude_blend": 5})).T
    assert len(x) > 200
    assert np.abs(y - scene.height(x, z)).max() < 0.1
    assert ground - 20 < y.min() and y.max() < ground + 90
    assert 0.7 < np.percentile(height, 90) / scene.trees.height < 1.2


def test_a_tree_is_the_same_from_any_side_also_far_away(pipeline):
    woods = WOODS.replace({"trees.max_altitude": 9000, "water.level": -9000})
    first, second = (
        listed(pipeline, above(woods, 350, (1e7 + east, 1e7), yaw=yaw, pitch=-90))
        for east, yaw in ((0, 0), (37.3, 140))
    )
    middle = first[np.hypot(first[:, 0] - 1e7, first[:, 2] - 1e7) < 70]
    assert len(middle) > 50
    assert np.abs(middle[:, None] - second).max(2).min(1).max() < 1e-3


@pytest.mark.slow
def test_no_tree_stands_off_a_map(pipeline, tmp_path):
    np.save(tmp_path / "map.npy", np.add.outer(np.arange(24.0), np.arange(24.0)) + 50)
    opened = Scene.load(tmp_path / "map.npy")
    assert not opened.trees.enabled and not opened.underfoot.enabled
    scene = opened.replace({"trees": {"enabled": True, "cover": 1}, "heightmap.spacing": (10, 10)})
    x, _, z, _ = listed(pipeline, above(scene, 400, (0, 0), pitch=-90)).T
    assert len(x) > 300
    assert 100 < max(np.abs(x).max(), np.abs(z).max()) <= 120


@pytest.mark.slow
def test_near_trees_write_their_depth(pipeline):
    request = FrameRequest(SIZE)
    bare = picture(pipeline, WOODS.replace({"trees.enabled": False}), request)
    ground = pipeline.result(InverseDepth).read()
    wooded = picture(pipeline, WOODS, request)
    nearer = pipeline.result(InverseDepth).read() > 1.2 * ground + 1e-9
    trees = np.abs(wooded - bare).max(axis=-1) > 2e-3
    assert nearer.mean() > 0.1 and trees[nearer].mean() > 0.97
    assert np.abs(wooded[..., 3] - 1).max() < 2e-3


@pytest.mark.parametrize("underfoot", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_windows_and_slices_make_the_whole_picture(pipeline, underfoot):
    scene = WOODS.replace({"underfoot.enabled": underfoot})
    scene = above(scene, 2) if underfoot else scene
    whole = picture(pipeline, scene, FrameRequest(SIZE))
    window = picture(pipeline, scene, FrameRequest(SIZE, window=(48, 16, 48, 40)))
    assert np.abs(window - whole[16:, 48:])[8:, 8:].max() < 0.01
    sliced = SlicedPipeline(pipeline)
    for stage in sliced.begin(scene, FrameRequest(SIZE)):
        for part in pairwise((0, 0.01, 0.3, 0.75, 1) if divides(stage) else (0, 1)):
            sliced.advance(stage, *part)
    in_slices = sliced.result(Picture).picture.read()
    sliced.release()
    assert np.array_equal(in_slices, whole)


@pytest.mark.parametrize("pitch", [-15, -45, -85])
def test_the_canopy_is_as_bright_as_the_trees_that_it_stands_for(renderer, monkeypatch, pitch):
    scene = above(WOODS, 1500 * np.sin(np.radians(-pitch)), (-2500, -7400), pitch=pitch, fov=20)

    def brightness(reach):
        monkeypatch.setattr(forest, "tree_reach", lambda frame: reach)
        return np.mean(to_linear(renderer.render(scene)) @ LUMA)

    assert brightness(1.0) / brightness(4000.0) == pytest.approx(1, abs=0.05)


@pytest.mark.slow
def test_a_hillside_is_as_bright_as_the_reference_from_any_height(renderer):
    for height in (20, 100, 500, 2500, 10_000):
        scene = above(WOODS, height + WOODS.trees.height, (-2500, -7400), pitch=-40)
        reference = renderer.render(scene.replace({"filter.mode": "off"}), samples=256)
        drawn, true = (np.mean(to_linear(p) @ LUMA) for p in (renderer.render(scene), reference))
        assert drawn / true == pytest.approx(1, abs=0.05), height


@pytest.mark.slow
def test_nothing_pops_as_cards_give_way_to_impostors(renderer):
    """The eye backs away while its lens narrows, so that one tree keeps its size on the screen."""
    x, y, z = WOODS.camera.position
    means = []
    for height in np.geomspace(45, 130, 40):
        fov = 2 * np.degrees(np.arctan(14 / height))
        view = {"position": (x, y - 18 + height, z), "pitch": -90, "fov": fov}
        means.append(np.mean(to_linear(renderer.render(WOODS.replace({"camera": view}))) @ LUMA))
    assert np.abs(np.diff(np.log(means))).max() < 0.05


@pytest.mark.slow
def test_off_samples_far_trees_and_the_filter_leaves_their_mean(renderer):
    scene = above(WOODS, 6000, (-2500, -7400), pitch=-90, fov=15).replace({"trees.cover": 1})
    grain = {
        mode: np.diff(
            renderer.render(scene.replace({"filter.mode": mode}), view="albedo"), axis=1
        ).std()
        for mode in ("off", "anisotropic")
    }
    assert grain["off"] > 2 * grain["anisotropic"]
