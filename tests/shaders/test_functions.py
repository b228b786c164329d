"""The pure GLSL functions against analytic values and brute force."""

import numpy as np
from scipy.stats import norm

RANDOM = np.random.default_rng(2)
CYCLES = np.vstack([[0, 0], RANDOM.uniform(-2.5, 2.5, (200, 2))]).T


def test_filtered_cosines_equal_the_integral_over_the_pixel(probe):
    gaussian, box, *_ = probe("cosines", *CYCLES)

    def integral(places, weights):
        along = np.cos(2 * np.pi * CYCLES[..., None] * places) @ (weights / weights.sum())
        return along.prod(0)

    square, wide = (np.arange(1000) - 499.5) / 1000, np.linspace(-3, 3, 601)
    np.testing.assert_allclose(box, integral(square, np.ones(1000)), atol=2e-3)
    np.testing.assert_allclose(gaussian, integral(wide, norm.pdf(wide, scale=0.5)), atol=1e-4)


def test_the_smoothstep_cosine_is_gone_at_one_cycle_a_pixel(probe):
    gains = probe("cosines", [0, 0.5, 0.25, 1, 3], [0, 0, -0.25, 0, 0])[2]
    np.testing.assert_allclose(gains, [1, 0.5, 0.5, 0, 0], atol=1e-6)


def test_the_footprint_ellipse_equals_the_singular_value_decomposition(probe):
    steps = RANDOM.normal(size=(300, 2, 2)) * 10.0 ** RANDOM.uniform(-4, 6, (300, 1, 1))
    *axis, major, minor = probe("ellipse", *steps.reshape(-1, 4).T)
    _, lengths, axes = np.linalg.svd(steps)
    np.testing.assert_allclose(major, lengths[:, 0], rtol=1e-4)
    np.testing.assert_allclose(minor, lengths[:, 1], rtol=2e-3)
    assert np.abs((axis * axes[:, 0].T).sum(0)).min() > 0.9999


def test_the_normal_distribution_is_as_close_as_promised(probe):
    mean = np.linspace(-5, 5, 201)
    below, positive, *_ = probe("normal", mean, 1.0)
    np.testing.assert_allclose(below, norm.cdf(mean), atol=0.025)
    np.testing.assert_allclose(positive, mean * norm.cdf(mean) + norm.pdf(mean), atol=0.011)


def test_solid_noise_has_the_gradient_of_finite_differences(probe):
    points, step = RANDOM.uniform(-3, 3, (3, 300)), 2e-3
    gradient = probe("solid_noise", *points)[1:]
    for axis, shift in enumerate(step * np.eye(3)[..., None]):
        ahead, behind = (probe("solid_noise", *(points + s))[0] for s in (shift, -shift))
        np.testing.assert_allclose(gradient[axis], (ahead - behind) / (2 * step), atol=2e-3)


def test_solid_noise_keeps_the_bounds_that_the_lazy_march_relies_on(probe):
    steepest = probe("solid_noise", [0], 0, 0, 1)[0, 0]
    for _ in range(20):
        value, *gradient = probe("solid_noise", *RANDOM.uniform(-50, 50, (3, 8000)))
        assert 0.5 < np.abs(value).max() <= 1
        assert 0.6 * steepest < np.linalg.norm(gradient, axis=0).max() <= steepest
