import numpy as np
import pytest
from rasterio import Affine

from terrainview.errors import InputError
from terrainview.scene.framing import rescaled, with_preset
from terrainview.scene.scene import Scene, as_tiles, open_scene
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of
from tests.elevation import PLACE, UTM, ground, houses, placed, save


def fractal(shape=(65, 97), low=1000.0, high=3000.0, seed=0):
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=shape))
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1]))
    ground = np.fft.irfft2(noise / np.maximum(frequency, 0.02) ** 2, shape)
    return low + (high - low) * (ground - ground.min()) / np.ptp(ground)


def opened(tmp_path, heights, spacing=90.0, **changes):
    np.save(tmp_path / "map.npy", heights)
    return open_scene(tmp_path / "map.npy", {"heightmap.spacing": [spacing, spacing], **changes})


def borders(scene):
    placements = [material.placement for material in scene.materials]
    return [a for p in placements for a in (p.min_altitude, p.max_altitude) if abs(a) < 9e4]


@pytest.mark.parametrize(
    ("shape", "spacing", "low", "high"),
    [((65, 97), 90, 1000, 3000), ((200, 9), 0.5, -420, -400), ((9, 300), 5000, -9000, 8000)],
)
def test_the_camera_frames_the_map_under_the_clouds(tmp_path, shape, spacing, low, high):
    scene = opened(tmp_path, fractal(shape, low, high), spacing)
    east, south = field_of(scene).heightmap.half_extent
    x, z = np.meshgrid(np.linspace(-east, east, 9), np.linspace(-south, south, 9))
    ground = np.stack([x, scene.height(x, z), z], axis=-1)
    seen = pinhole.project(scene.camera, (960, 720), ground)[..., :2] / (960, 720)
    assert seen.min() > 0 and seen.max() < 1 and np.ptp(seen, axis=(0, 1)).max() > 0.8
    assert scene.camera.yaw == 0 and scene.camera.position[1] > high
    assert not scene.clouds.enabled or scene.clouds.altitude > scene.camera.position[1]


def test_the_materials_borders_fall_within_the_maps_range(tmp_path):
    found = borders(opened(tmp_path, fractal(low=5000, high=7000)))
    assert found and all(5000 < border < 7000 for border in found)


def test_octaves_add_only_what_is_finer_than_the_data_and_as_rough(tmp_path):
    heights = fractal(low=0, high=900)
    x, z = np.meshgrid(90.0 * np.arange(-48, 49), 90.0 * np.arange(-32, 33))
    bare = opened(tmp_path, heights, **{"terrain.amplitude": 0})
    np.testing.assert_allclose(bare.height(x, z), heights, atol=1e-3)
    scene = opened(tmp_path, heights)
    wavelengths = field_of(scene).ladder.wavelengths
    assert wavelengths[0] == 90 and wavelengths[-1] < 0.05
    added = (scene.height(x, z) - heights).std()
    assert 0.05 < added / np.diff(heights, 2).std() < 0.5
    assert opened(tmp_path, heights / 3).terrain.amplitude < scene.terrain.amplitude


def test_a_plain_at_zero_is_the_sea(tmp_path):
    assert not opened(tmp_path, fractal(low=5, high=500)).water.enabled
    coast = opened(tmp_path, np.maximum(fractal(low=-500, high=500), 0))
    assert coast.water.enabled and coast.water.level == 0


def test_a_change_of_scale_keeps_everything_in_its_place(tmp_path):
    scene = opened(tmp_path, fractal())
    scene = scene.replace({"camera.position": [900, float(scene.height(900, -450)), -450]})
    changed = scene.replace({"heightmap.spacing": [30, 30], "heightmap.range": [0, 500]})
    changed = rescaled(changed, *(field_of(s).heightmap.facts for s in (scene, changed)))
    x, y, z = changed.camera.position
    assert (x, z) == pytest.approx((300, -150))
    assert y == pytest.approx(changed.height(x, z), abs=1e-3)
    assert borders(changed) == pytest.approx([(border - 1000) / 4 for border in borders(scene)])


def test_a_scene_moves_with_its_map_and_outlives_it(tmp_path):
    (tmp_path / "a").mkdir()
    scene = opened(tmp_path / "a", fractal(), **{"heightmap.exaggeration": 2})
    scene.save(tmp_path / "a" / "scene.toml")
    height = scene.height(5, 5)
    (tmp_path / "a").rename(tmp_path / "b")
    assert Scene.load(tmp_path / "b" / "scene.toml").height(5, 5) == height
    (tmp_path / "b" / "scene.toml").rename(tmp_path / "scene.toml")
    alone = Scene.load(tmp_path / "scene.toml")
    assert alone.heightmap == scene.heightmap and alone.materials == scene.materials
    with pytest.raises(InputError, match=r"map\.npy: there is no such"):
        alone.height(5, 5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sea", [0.0, np.nan, None])
def test_no_land_goes_under_and_no_sea_shows(tmp_path, sea, seed):
    truth = ground(-300, 700, seed=seed)
    stored = truth if sea is None else np.where(truth <= 0, sea, truth)
    scene = open_scene(save(tmp_path / "a.tif", stored), {"terrain.amplitude": 40})
    x, z = np.meshgrid(30 * (np.arange(84) - 41.5), 30 * (np.arange(60) - 29.5))
    dry = scene.height(x, z) > scene.water.level
    assert scene.water.enabled and dry[truth > 0].all() and dry[truth <= 0].mean() < 0.01
    assert np.abs(scene.height(x, z) - truth)[truth > 200].mean() > 1  # inland the octaves remain

    field, half = field_of(scene), np.full(x.size, 10.0)
    low, high = field.bounds(x.ravel(), z.ravel(), half)
    height, east, _ = field.sample(x.ravel() + 7, z.ravel() - 9, 2.0)
    assert (low <= height).all() and (height <= high).all()
    step = field.sample(x.ravel() + 7.0001, z.ravel() - 9, 2.0)[0] - height
    np.testing.assert_allclose((step / 1e-4)[x.ravel() < 1200], east[x.ravel() < 1200], atol=2e-3)


@pytest.mark.parametrize(
    ("low", "high", "crs", "look", "water"),
    [
        (400, 1500, UTM, "natural", False),
        (-400, 900, UTM, "natural", True),
        (100, 400, UTM, "relief", False),
        (20, 60, UTM, "relief", False),
        (-15, 60, UTM, "relief", False),
        (-4000, -900, UTM, "relief", False),
        (-400, 900, "+proj=tmerc +R=1737400", "grey", False),
    ],
)
def test_the_first_look_comes_from_the_data(tmp_path, low, high, crs, look, water):
    path = save(tmp_path / "a.tif", ground(low, high), crs=crs)
    scene = open_scene(path)
    assert (scene.heightmap.look, scene.water.enabled) == (look, water)
    dry = open_scene(path, {"heightmap.sea": False, "heightmap.look": "slope"})
    assert (dry.heightmap.look, dry.water.enabled) == ("slope", False)


@pytest.mark.parametrize(
    ("heights", "cell", "look", "has_octaves"),
    [
        (ground(100, 104) + houses(), 1, "survey", False),
        (houses(), 10, "survey", False),
        (ground(100, 104), 1, "survey", False),
        (ground(2000, 2600, (300, 300)), 2, "natural", False),
        (ground(100, 140), 30, "relief", True),
    ],
)
def test_a_survey_is_shown_without_invented_relief(tmp_path, heights, cell, look, has_octaves):
    scene = open_scene(save(tmp_path / "a.tif", heights, transform=placed(cell)))
    assert (scene.heightmap.look, scene.terrain.amplitude > 0) == (look, has_octaves)
    x, z = np.random.default_rng(0).uniform(-30 * cell, 30 * cell, (2, 5000))
    between = scene.height(x, z)
    assert (
        has_octaves or heights.min() - 0.05 < between.min() < between.max() < heights.max() + 0.05
    )


@pytest.mark.parametrize("sea", [False, True])
@pytest.mark.parametrize("blank", [0, np.nan])
@pytest.mark.parametrize("cell", [2, 30])
def test_a_scene_keeps_the_choices_that_it_was_saved_with(tmp_path, cell, blank, sea):
    """It has none of the newer keys, and opening the map today would choose otherwise."""
    truth = ground(-10 * cell, 25 * cell)
    save(tmp_path / "a.tif", np.where(truth > 0, truth + houses(), blank), transform=placed(cell))
    lines = ["[terrain]", 'heightmap = "a.tif"', "[heightmap]", f"sea = {str(sea).lower()}"]
    (tmp_path / "a.toml").write_text("\n".join(lines))
    scene = Scene.load(tmp_path / "a.toml")
    heightmap = field_of(scene).heightmap
    assert not heightmap.is_linear and (scene.heightmap.look, scene.heightmap.hillshade) == (
        "natural",
        0,
    )
    x, z = np.meshgrid(cell * (np.arange(84) - 41.5), cell * (np.arange(60) - 29.5))
    assert np.mean(heightmap.sample(x, z)[0][truth <= 0] < -0.1) == pytest.approx(
        float(sea), abs=0.03
    )


def test_a_presets_beach_lies_on_the_maps_shore(tmp_path):
    scene = open_scene(save(tmp_path / "a.tif", ground(-400, 900)))
    dressed = with_preset(scene, Scene.load("coast"))
    assert (dressed.terrain, dressed.camera) == (scene.terrain, scene.camera)
    assert dressed.sun == Scene.load("coast").sun and dressed.water.level == 0
    assert 0 < dressed.materials[1].placement.max_altitude < 15


def test_tiles_named_together_are_one_map_and_are_saved(tmp_path, command):
    land = ground()
    west = save(tmp_path / "w.tif", land[:, :42])
    east = save(tmp_path / "e.tif", land[:, 42:], transform=PLACE @ Affine.translation(42, 0))
    assert command("export", tmp_path / "*.tif", "-o", tmp_path / "a.npy", "--size", 84)[0] == 0
    assert np.load(tmp_path / "a.npy").shape == land.shape
    open_scene(west, as_tiles([east])).save(tmp_path / "a.toml")
    assert 'file = "e.tif"' in (tmp_path / "a.toml").read_text()
    assert field_of(Scene.load(tmp_path / "a.toml")).heightmap.size == (84, 60)
