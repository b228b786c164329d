// Filtered cosines, after Inigo Quilez. `cycles` is how far the phase moves over one pixel, along
// each of the screen's axes. Each function gives the factor that filtering leaves of the cosine.

#include "lib/math.glsl"

const float PIXEL_SIGMA = 0.5;  // of the reference's Gaussian, in pixels

float gaussian_gain(vec2 cycles) {
    return exp(-0.5 * square(TAU * PIXEL_SIGMA) * dot(cycles, cycles));
}

// The exact mean over a square pixel.
float box_gain(vec2 cycles) {
    vec2 angle = clamp(PI * abs(cycles), 1e-3, 1e4);  // sin(0) / 0 is 1
    return sin(angle.x) * sin(angle.y) / (angle.x * angle.y);
}

float smoothstep_gain(vec2 cycles) {
    return 1.0 - smoothstep(0.0, 1.0, abs(cycles.x) + abs(cycles.y));
}
