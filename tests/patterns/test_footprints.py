"""What a pattern is told, and what the meter says of it, against geometry and closed forms."""

import math
import re

import numpy as np
import pytest
from scipy.special import ndtr

import terrainview as tv
from terrainview.color import to_linear, to_srgb
from terrainview.lab.measure import Method, finish, measuring
from terrainview.lab.sampler import offscreen_sampler
from terrainview.render.maps import bake_maps
from terrainview.scene.library import examples

WIDTH, HEIGHT = 65, 37
SHARP, OFF = {"filter.edges": False}, {"filter.mode": "off"}
# Straight down, with a pixel of one metre.
ABOVE = {"camera.position": [0.25, HEIGHT / 2, 0], "camera.pitch": -90, "camera.yaw": 0}
ABOVE |= {"camera.fov": 90, **SHARP}
EAST = 0.25 + np.arange(WIDTH) - WIDTH // 2
SOUTH = np.arange(HEIGHT) - HEIGHT // 2


def albedo(renderer, scene, samples=1):
    return to_linear(renderer.render(scene, samples, "albedo"))


def on_plane(camera, right=0.0, up=0.0):
    """Where the pixels' rays meet the ground, as east + i south."""
    pixel, pitch = 2 * math.tan(math.radians(camera.fov) / 2) / HEIGHT, math.radians(camera.pitch)
    x = pixel * (np.arange(WIDTH) - WIDTH // 2 + right)
    y = pixel * (HEIGHT // 2 - np.arange(HEIGHT)[:, None] + up)
    fall, ahead = -math.sin(pitch) - y * math.cos(pitch), math.cos(pitch) - y * math.sin(pitch)
    turned = (x - 1j * ahead) * np.exp(1j * math.radians(camera.yaw))
    return complex(*camera.position[::2]) + camera.position[1] / fall * turned


def test_p_is_metres_east_and_south(renderer, pattern):
    scene = pattern("return vec3((p - vec2(300, -700)) / 40.0 + 0.5, 0);")
    scene = scene.replace({"camera.position": [300, 3, -700], "camera.pitch": -40})
    expected = (on_plane(scene.camera) - (300 - 700j)) / 40 + 0.5 + 0.5j
    assert albedo(renderer, scene) @ [1, 1j, 0] == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("mode", ["off", "distance", "isotropic", "anisotropic"])
def test_each_mode_has_its_footprint(renderer, pattern, mode):
    above = "uniform float gain = 1.0; uniform bool second = false;"
    scene = pattern("return vec3(0.5 + 0.5 * gain * (second ? dpdy : dpdx), 0);", above)
    scene = scene.replace({"filter.mode": mode, "camera.pitch": -40, **SHARP})
    scene = scene.replace({"pattern.values.gain": 1000 if mode == "off" else 1})
    camera, step = scene.camera, 1e-4
    here = on_plane(camera)
    x, y = (on_plane(camera, step) - here) / step, (on_plane(camera, 0, step) - here) / step
    if mode == "isotropic":
        x = np.linalg.norm(np.stack([x, y], -1).view(float).reshape(*x.shape, 2, 2), 2, (2, 3))
    elif mode == "distance":
        x = abs(x)  # on a plane, a step to the right faces the eye
    for second, expected in enumerate((x, y if mode in ("off", "anisotropic") else 1j * x)):
        seen = albedo(renderer, scene.replace({"pattern.values.second": bool(second)}))
        assert (2 * seen - 1) @ [1, 1j, 0] == pytest.approx(expected, abs=4e-3, rel=0.01)


@pytest.mark.parametrize("mode", ["off", "isotropic", "anisotropic"])
@pytest.mark.parametrize("ground", [{}, {"terrain.amplitude": 6, "terrain.wavelength": 20}])
def test_derivatives_are_those_of_the_footprint_even_at_silhouettes(
    renderer, pattern, mode, ground
):
    scene = pattern(
        """float size = length(dpdx) + length(dpdy);
        float miss = length(dFdx(p) - dpdx) + length(dFdy(p) - dpdy);
        float wide = fwidth(3.0 * p.x) / 3.0 - abs(dpdx.x) - abs(dpdy.x);
        return vec3(miss / size, abs(wide) / size, 1.0);"""
    )
    scene = scene.replace({"filter.mode": mode, "camera.position.1": 7, **ground, **SHARP})
    seen, land = albedo(renderer, scene), np.isfinite(renderer.render(scene, view="depth"))
    assert 0.5 < land.mean() < 1
    assert seen[land][:, 2].min() > 0.99 and seen[land][:, :2].max() < 0.01


@pytest.mark.parametrize("body", ["1e-20 / fwidth(p).x", "1e-20 / length(p)"])
def test_the_sky_beside_the_horizon_makes_no_nan(renderer, pattern, caplog, body):
    scene = pattern(f"return vec3(0.5 + {body});")
    for pitch in np.arange(-16, -13, 0.3):  # the horizon crosses a quad of pixels
        renderer.render(scene.replace({"camera.pitch": pitch}))
    assert "NaN" not in caplog.text


def test_a_pixel_sized_pattern_keeps_the_true_footprint(renderer, pattern):
    scene = pattern("return vec3(0.5 * dpdx.x, 0.25 * fwidth(p.y), 0);")
    scene = scene.replace(ABOVE | {"pattern.pixel_sized": True})
    for changes in (OFF, {"pattern.taps": 4}):
        assert albedo(renderer, scene.replace(changes))[9, 9] == pytest.approx(
            [0.5, 0.25, 0], abs=2e-3
        )


def test_samples_taps_and_the_include_all_give_a_cosine_its_gaussian_mean(renderer, pattern):
    scene = pattern("return vec3(0.5 + 0.5 * cos(6.2831853 * 0.6 * p.x));").replace(ABOVE)
    wave, gain = 0.5 * np.cos(math.tau * 0.6 * EAST), math.exp(-0.5 * (math.pi * 0.6) ** 2)
    off = scene.replace({"filter.mode": "off", "pattern.taps": 16})  # which must ignore its taps
    assert albedo(renderer, off)[9, :, 0] == pytest.approx(0.5 + wave, abs=2e-3)
    assert albedo(renderer, off, 256)[9, :, 0] == pytest.approx(0.5 + gain * wave, abs=0.01)
    tapped = scene.replace({"pattern.taps": 64})
    assert albedo(renderer, tapped)[9, :, 0] == pytest.approx(0.5 + gain * wave, abs=0.01)
    body = "float k = 6.2831853 * 0.6;"
    body += "return vec3(0.5 + 0.5 * filtered_cos(k * p.x, k * dpdx.x, k * dpdy.x));"
    filtered = pattern(body, '#include "terrainview/cosine.glsl"').replace(ABOVE)
    assert albedo(renderer, filtered)[9, :, 0] == pytest.approx(0.5 + gain * wave, abs=2e-3)


def squares(x, below):
    """The mean of a square wave of ±1 with 2.7 m to a square, under a filter with this CDF."""
    edges = 2.7 * np.arange(-20, 21)[:, None]
    return (-1.0) ** np.arange(-20, 20) @ np.diff(below(edges - x), axis=0)


def checker(below):
    return 0.5 - 0.5 * np.outer(squares(SOUTH + 0.45, below), squares(EAST, below))


BOX_CHECKER = """vec2 q = (p + vec2(0, 0.45)) / 2.7, w = fwidth(q);
vec2 i = 2.0 * (abs(fract(0.5 * (q - 0.5 * w)) - 0.5) - abs(fract(0.5 * (q + 0.5 * w)) - 0.5)) / w;
return vec3(0.5 - 0.5 * i.x * i.y);"""
COSINE = "return vec3(0.5 + 0.5 * cos(6.2831853 * 0.8 * p.x));"
WAVE = 0.5 * np.cos(math.tau * 0.8 * EAST) * np.ones((HEIGHT, 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "point", "own", "truth"),
    [
        (
            BOX_CHECKER,
            checker(lambda t: 1.0 * (t > 0)),
            checker(lambda t: np.clip(t + 0.5, 0, 1)),
            checker(lambda t: ndtr(t / 0.5)),
        ),
        (COSINE, 0.5 + WAVE, 0.5 + WAVE, 0.5 + WAVE * math.exp(-0.5 * (math.pi * 0.8) ** 2)),
    ],
    ids=["box-filtered checker", "cosine past the Nyquist limit"],
)
def test_the_meter_reads_the_analytic_error(renderer, pattern, body, point, own, truth):
    white = to_linear(renderer.render(pattern("return vec3(1);").replace(ABOVE)))
    with offscreen_sampler((WIDTH, HEIGHT)) as sampler:
        methods = [Method("own", "anisotropic")]
        readings = finish(measuring(sampler, pattern(body).replace(ABOVE), methods)).readings

    def error(picture):
        seen, true = (to_srgb(white * each[..., None]) for each in (picture, truth))
        return np.sqrt(np.mean((seen - true) ** 2))

    assert readings["off"].error == pytest.approx(error(point), rel=0.03)
    assert readings["own"].error == pytest.approx(error(own), rel=0.03)


def test_the_plain_light_keeps_every_albedo_on_the_straight_part_of_the_tone_curve(
    renderer, pattern
):
    scene = pattern("return vec3(grey);", "uniform float grey = 1.0;")
    white, half = (
        to_linear(renderer.render(scene.replace({"pattern.values.grey": grey})))[12:]
        for grey in (1, 0.5)
    )
    assert white.min() > 0.45 and half == pytest.approx(white / 2, abs=2e-3)


def test_an_exported_map_shows_the_pattern(pattern):
    scene = pattern("return vec3(step(vec2(100, 50), p), fwidth(p.x) / 4.0);")
    image, _ = bake_maps(scene, (100, 50), 14, 8)
    assert (image[..., 0] == [0] * 4 + [255] * 4).all() and (image[..., 0] == image[..., 1].T).all()
    assert to_linear(image[..., 2] / 255) == pytest.approx(0.5, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted({name.partition("_")[0] for name in examples()}))
def test_an_example_keeps_the_picture_of_its_naive_twin_and_sheds_most_of_its_error(name):
    naive, filtered = (tv.Scene.load(f"{name}_{kind}") for kind in ("naive", "filtered"))
    with tv.Renderer((96, 54)) as renderer:
        truth = renderer.render(naive.replace(OFF), 100)
        point, own_point = (renderer.render(scene.replace(OFF)) for scene in (naive, filtered))
        before, after = (np.std(renderer.render(scene) - truth) for scene in (naive, filtered))
    near = slice(20, None)  # at the horizon, even a thousandth of the footprint filters
    assert np.mean(abs(own_point - point)[near] > 0.02) < 0.02
    assert after < (0.6 if name == "metal" else 0.4) * before  # tone mapping clips its glints


@pytest.mark.slow
def test_the_manual_s_grid_gets_stiller_step_by_step(checkout, tmp_path):
    page = (checkout / "docs/patterns.md").read_text(encoding="utf-8")
    naive, *later = re.findall(r"```glsl\n(.*?)```", page, re.DOTALL)[:3]
    file, pictures = tmp_path / "grid.glsl", []
    with tv.Renderer((96, 54)) as renderer:
        for text in (naive, *(naive.partition("\n\n")[0] + "\n" + each for each in later)):
            file.write_text(text)
            pictures.append(renderer.render(tv.Scene.load(file)))
        truth = renderer.render(tv.Scene.load("grid_naive").replace(OFF), 100)
    raw, softened, averaged = (np.std(picture - truth) for picture in pictures)
    assert averaged < 0.2 * raw and averaged < 0.5 * softened
