"""A heightmap's shore, collar, tints, contour lines and drape, as they are drawn."""

import numpy as np
import pytest
from PIL import Image
from rasterio import Affine

from terrainview.color import to_linear
from terrainview.export.ground import bake_ground
from terrainview.export.region import Region
from terrainview.formats.progress import unreported
from terrainview.scene.scene import open_scene
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of
from tests.elevation import collar, ground, houses, placed, save

FROM_ABOVE = {"camera.position": [0, 4600, 0], "camera.pitch": -90, "camera.fov": 30}


def opened(tmp_path, values, changes=(), **more):
    return open_scene(save(tmp_path / "map.tif", values, **more), dict(changes))


def at_samples(image, scene, margin=3):
    """The pixels that show the map's samples, away from its edge."""
    heightmap = field_of(scene).heightmap
    x, z = np.meshgrid(
        *(np.linspace(-h, h, n) for h, n in zip(heightmap.half_extent, heightmap.size, strict=True))
    )
    points = np.stack([x, scene.height(x, z), z], axis=-1)[margin:-margin, margin:-margin]
    pixels = pinhole.project(scene.camera, image.shape[1::-1], points).astype(int)
    return image[pixels[..., 1], pixels[..., 0]]


@pytest.mark.parametrize("interpolation", ["smooth", "linear"])
def test_the_shaders_fade_the_octaves_at_the_shore_as_numpy_does(tmp_path, interpolation):
    changes = {"terrain.amplitude": 20, "heightmap.interpolation": interpolation}
    scene = opened(tmp_path, np.maximum(ground(-30, 60), 0), changes)
    assert scene.heightmap.sea
    region = Region((1.0, 1.0), 1500, 301)
    baked, (x, z) = bake_ground(scene, region, True, unreported), region.axes()
    height, east, _ = field_of(scene).sample(x, z[:, None], region.spacing)
    np.testing.assert_allclose(baked.heights, height, atol=2e-3)
    np.testing.assert_allclose(-baked.normals[..., 0] / baked.normals[..., 1], east, atol=2e-3)


@pytest.mark.slow
def test_a_collar_is_not_drawn(tmp_path, renderer):
    scene = opened(tmp_path, np.where(collar(), 0, ground(400, 500)), FROM_ABOVE)
    empty = np.isinf(at_samples(renderer.render(scene, view="depth"), scene))
    assert np.mean(empty == collar()[3:-3, 3:-3]) > 0.98 and empty.any()


def test_a_globe_is_all_there_with_blue_seas(tmp_path, renderer):
    values = ground(-6000, 5000, (45, 90))
    scene = opened(tmp_path, values, crs="EPSG:4326", transform=Affine(4, 0, -180, 0, -4, 90))
    assert (scene.heightmap.look, scene.heightmap.exaggeration) == ("relief", 100)
    colors, values = at_samples(renderer.render(scene), scene), values[3:-3, 3:-3]
    blueness = colors[..., 2] - colors[..., 0]
    assert (
        blueness[values < -700].min() > 0.1
        and blueness[(values > 700) & (values < 3000)].max() < 0.05
    )


@pytest.mark.slow
def test_the_slope_look_shows_its_legends_colour(tmp_path, renderer):
    plane = 900 + np.tan(np.radians(20)) * 30 * np.indices((60, 84))[1]
    scene = opened(tmp_path, plane, {"heightmap.look": "slope", "heightmap.exaggeration": 0.5})
    albedo = to_linear(at_samples(renderer.render(scene, view="albedo"), scene, 9))
    orange = to_linear((0.96, 0.58, 0.22))
    assert np.abs(albedo / albedo[..., :1] - orange / orange[0]).max() < 0.02


@pytest.mark.slow
def test_a_town_has_tinted_roofs_and_plain_walls(tmp_path, renderer):
    scene = opened(tmp_path, 50 + 20.0 * (houses() > 0), transform=placed(1))
    albedo, depth = (renderer.render(scene, view=view) for view in ("albedo", "depth"))
    rows, columns = np.nonzero(np.isfinite(depth))
    rays = [
        pinhole.ray(scene.camera, depth.shape[::-1], x + 0.5, y + 0.5)
        for y, x in zip(rows, columns, strict=True)
    ]
    x, y, z = (scene.camera.position + np.array(rays) * depth[rows, columns, None]).T
    warmth = albedo[rows, columns, 0] - albedo[rows, columns, 2]
    inner = (np.abs(x) < 38) & (np.abs(z) < 26)
    assert np.median(warmth[inner & (y > 69.9)]) > 0.25
    assert np.percentile(np.abs(warmth[inner & (np.abs(y - 60) < 5)]), 80) < 0.12


@pytest.mark.slow
def test_hillshade_shows_gentle_ground(tmp_path, renderer):
    scene = opened(tmp_path, 100 + np.sin(np.indices((60, 84))[1] / 2), {"heightmap.look": "grey"})
    slope = np.cos(
        np.arange(3, 81) / 2
    )  # the tint follows the height, which is out of step with it
    plain, shaded = (
        np.cov(slope, at_samples(renderer.render(each), scene)[30, :, 1])[0, 1]
        for each in (scene.replace({"heightmap.hillshade": 0}), scene)
    )
    assert shaded > 3 * abs(plain)


def errors_by_mode(renderer, scene):
    """Of the albedo on the ground, against the reference."""

    def albedo(mode, samples=1):
        return renderer.render(scene.replace({"filter.mode": mode}), samples, "albedo")[50:]

    reference = albedo("off", 256)
    return [np.sqrt(np.mean((albedo(mode) - reference) ** 2)) for mode in ("off", "anisotropic")]


@pytest.mark.slow
def test_contour_lines_lie_at_their_altitudes_and_do_not_alias(tmp_path, renderer):
    plane = 900 + 3.0 * np.indices((60, 84))[1]
    changes = {"heightmap.look": "grey", "heightmap.contours": True, "terrain.amplitude": 0}
    scene = opened(tmp_path, plane, {**changes, **FROM_ABOVE, "heightmap.contour_interval": 60})
    lined, bare = (
        at_samples(renderer.render(each, view="albedo"), scene)[25, :, 0]
        for each in (scene, scene.replace({"heightmap.contours": False}))
    )
    row = lined / bare
    level = plane[0, 3:-3] % 60
    assert row[level == 0].max() < 0.9 * row[(level > 9) & (level < 51)].min()
    low = {"camera.position": [0, 1150, 800], "camera.pitch": -20, "camera.yaw": 20}
    off, filtered = errors_by_mode(
        renderer, scene.replace({**low, "heightmap.contour_interval": 2})
    )
    assert filtered < 0.3 * off


@pytest.mark.slow
def test_a_drape_is_north_up_filtered_and_detailed_near_the_eye(tmp_path, renderer):
    level, file = ground(500, 505), tmp_path / "drape.png"
    quarters = np.array(
        [[(200, 40, 40), (40, 200, 40)], [(40, 40, 200), (120, 120, 120)]], np.uint8
    )
    Image.fromarray(quarters.repeat(40, 0).repeat(40, 1)).save(file)
    scene = opened(tmp_path, level, {"heightmap.drape": str(file), **FROM_ABOVE})
    colors = at_samples(renderer.render(scene, view="albedo"), scene)
    assert [colors[corner].argmax() for corner in ((9, 9), (9, -9), (-9, 9))] == [0, 1, 2]
    far = to_linear(colors[-20:, -30:])
    eye = [600, float(scene.height(600, 450)) + 12, 450]
    near = to_linear(renderer.render(scene.replace({"camera.position": eye}), view="albedo"))
    assert near.std() > 0.05 * near.mean() and near.mean() == pytest.approx(far.mean(), rel=0.2)

    Image.fromarray(np.random.default_rng(0).integers(0, 256, (1500, 2100, 3), np.uint8)).save(file)
    off, filtered = errors_by_mode(
        renderer, scene.replace({"camera.position": [0, 620, 800], "camera.pitch": -12})
    )
    assert filtered < 0.25 * off
