// Colours from one number, filtered.

#include "frame/filter.glsl"

const float PALETTE_MEAN = 0.4;

// Inigo Quilez's palette of eight cosines, each filtered on its own. It repeats after ten units.
// `cycles` is how far `t` moves over a pixel, along x and y.
vec3 palette(float t, vec2 cycles) {
    const float FREQUENCIES[8] = float[](1.1, 3.1, 5.1, 9.1, 17.1, 31.1, 65.1, 115.1);
    const float WEIGHTS[8] = float[](0.075, 0.065, 0.055, 0.05, 0.045, 0.04, 0.035, 0.035);
    const vec3 PHASES[8] = vec3[](
        vec3(0.0, 0.8, 1.1), vec3(0.3, 0.4, 0.1), vec3(0.1, 0.7, 1.1), vec3(0.2, 0.8, 1.4),
        vec3(0.2, 0.6, 0.7), vec3(0.1, 0.6, 0.7), vec3(0.0, 0.5, 0.8), vec3(0.1, 0.4, 0.7));
    vec3 color = vec3(PALETTE_MEAN);
    for (int i = 0; i < 8; i++) {
        float angle = TAU * fract(t * FREQUENCIES[i]);
        vec2 wave =
            WEIGHTS[i] * cosine_gain(cycles * FREQUENCIES[i]) * vec2(cos(angle), sin(angle));
        color += wave.x * cos(PHASES[i]) - wave.y * sin(PHASES[i]);
    }
    return color;
}

// The palette as a factor around one, mostly in brightness, as beds of rock are.
vec3 strata_color(float t, vec2 cycles) {
    const float CONTRAST = 3.2, GREYNESS = 0.6, DARKEST = 0.35;  // by eye
    vec3 bands = palette(t, cycles) - PALETTE_MEAN;
    return max(1.0 + CONTRAST * mix(bands, vec3(bands.g), GREYNESS), DARKEST);
}

// Catlike Coding's colouring of a value within 1 of zero: white above, green below. The two sides
// are averaged over the value's `deviation` within the pixel.
vec3 height_pattern(float value, float deviation) {
    float above = mean_positive(value, deviation), below = mean_positive(-value, deviation);
    return min(vec3(above, above + below, above), 1.0);
}
