// The footprint over which terrain, patterns and waves are filtered.

#include "frame/modes.glsl"
#include "lib/cosine.glsl"
#include "lib/ellipse.glsl"

uniform vec2 fade_band;  // footprints, in cells, between which an octave fades out
uniform float tap_limit;
uniform float distance_only;  // one or zero

bool by_distance() { return TERRAIN_FILTER == ISOTROPIC && distance_only > 0.0; }

layout(std140) uniform Taps {
    // By count, taps that stand in for a Gaussian: first place and step in standard deviations,
    // and the weight exp2(z * place^2 + w).
    vec4 tap_rules[33];
};

float tap_weight(vec4 rule, float place) { return exp2(rule.z * place * place + rule.w); }

// If few taps are allowed, they are also spent later, since time matters more than the last few
// percent.
const float MANY_TAPS = 8.0;
bool few_taps() { return tap_limit < MANY_TAPS; }

// How many widths of one tap's own blur a row of all the taps can cover without gaps. Tuned.
const float WIDTHS_PER_TAP = 0.62;
float tapped_widths() { return max(WIDTHS_PER_TAP * tap_limit, 1.0); }

struct Footprint {
    vec2 x, y;  // metres that one pixel's step covers
    Ellipse ellipse;
    float width;  // metres, for a filter that knows no direction
};

Footprint round_footprint(float width) {
    return Footprint(vec2(width, 0), vec2(0, width), Ellipse(vec2(1, 0), width, width), width);
}

// Both axes blur: with these shares of them, the fade matches the reference's Gaussian for a round
// footprint and for a long one. Fitted.
const float MAJOR_WEIGHT = 0.825, MINOR_WEIGHT = 0.581;
const vec2 GRID_FADE = vec2(0.35, 0.7);  // around two vertices a cell

// `span` is the pixel's width at that distance, which is all that `distance` mode knows.
Footprint footprint_of(vec2 x, vec2 y, float span) {
#if TERRAIN_FILTER == OFF
    return round_footprint(0.0);
#elif TERRAIN_FILTER == GRID
    return round_footprint(span);
#else
    if (by_distance()) return round_footprint(span);
    Ellipse ellipse = ellipse_of(x, y);
    return Footprint(x, y, ellipse, MAJOR_WEIGHT * ellipse.major + MINOR_WEIGHT * ellipse.minor);
#endif
}

// How much of an octave a grid carries whose spacing is this many of its cells.
float grid_fade(float cells) { return falloff(GRID_FADE, cells); }

// Quilez's ffbm: how much is kept of an octave with this many cells to the metre.
float octave_fade(Footprint footprint, float frequency) {
#if TERRAIN_FILTER == OFF
    return 1.0;
#elif TERRAIN_FILTER == GRID
    return grid_fade(footprint.width * frequency);
#else
    return falloff(fade_band, footprint.width * frequency);
#endif
}

float cosine_gain(vec2 cycles) {
#if TERRAIN_FILTER == OFF
    return 1.0;
#elif COSINE == 1
    return box_gain(cycles);
#elif COSINE == 2
    return smoothstep_gain(cycles);
#else
    return gaussian_gain(cycles);
#endif
}

// For a plane wave with `wave` cycles to the metre.
float wave_gain(Footprint footprint, vec2 wave) {
    return cosine_gain(vec2(dot(wave, footprint.x), dot(wave, footprint.y)));
}
