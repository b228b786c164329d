// What level water mirrors is drawn as a panorama, seen from the eye's mirror image under the water.
// These functions convert between directions and the texels of its three textures:
//
//   the panorama  a column for each heading, and a row for each elevation. Rows crowd together at
//                 the elevations that the picture shows most of.
//   the rings     the same columns, and a row for each range: the ground's heights, for tracing.
//   the atlas     copies of the panorama, each more blurred than the last, for rougher water.

#include "lib/math.glsl"

uniform vec3 mirror_heading;  // of the middle column, east and south; and radians across all columns
uniform vec4 mirror_rises;  // where rows crowd, and how widely; the first and last row, unscaled
uniform vec3 mirror_ranges;  // see `range_of_ring`; and the number of rings
uniform vec3 mirror_size;  // columns and rows of the panorama, and its last level of blur
uniform float mirror_height;  // of the eye above the water

const int BLOCK = 16;  // rings whose highest point is kept
const float PARALLAX_ROWS = 0.25;  // of the panorama's, after its levels in the atlas

// Columns and rows run from 0 to 1. A rise is the sine of an elevation.
vec2 heading_of_column(float column) {
    float angle = (column - 0.5) * mirror_heading.z;
    return turn(mirror_heading.xy, vec2(cos(angle), sin(angle)));
}

float column_of_heading(vec2 heading) {
    vec2 turned = unturn(mirror_heading.xy, heading);
    return 0.5 + atan(turned.y, turned.x + 1e-12) / mirror_heading.z;
}

float row_of_rise(float rise) {
    float x = (rise - mirror_rises.x) / mirror_rises.y, crowded = x / (1.0 + abs(x));
    return (crowded - mirror_rises.z) / (mirror_rises.w - mirror_rises.z);
}

float rise_of_row(float row) {
    float crowded = mix(mirror_rises.z, mirror_rises.w, row);
    return clamp(mirror_rises.x + mirror_rises.y * crowded / (1.0 - abs(crowded)), 1e-5, 0.9999);
}

// The rise that one of the panorama's texels spans.
float rise_per_texel(float rise) {
    float stretch = square(1.0 + abs(rise - mirror_rises.x) / mirror_rises.y);
    return mirror_rises.y * (mirror_rises.w - mirror_rises.z) * stretch / mirror_size.y;
}

// Rings count in texels, and lie further apart in proportion to their range.
float range_of_ring(float ring) { return mirror_ranges.x * (exp(mirror_ranges.y * ring) - 1.0); }
float ring_of_range(float range) { return log(1.0 + range / mirror_ranges.x) / mirror_ranges.y; }
float ring_spacing(float range) { return mirror_ranges.y * (range + mirror_ranges.x); }

// The mirrored ray that a place in the panorama stands for.
vec3 mirrored_ray(vec2 place) {
    float rise = rise_of_row(place.y);
    return vec3(sqrt(1.0 - rise * rise) * heading_of_column(place.x), rise).xzy;
}

// The atlas holds the levels one above another, each half as tall as the last. In panoramas:
float level_height(float level) { return exp2(-level); }
float level_start(float level) { return 2.0 - 2.0 * exp2(-level); }
const float ATLAS_HEIGHT = 2.0 + PARALLAX_ROWS;

// The standard deviation, in the panorama's texels, by which a level is blurred; and its inverse.
const float LEVEL_SIGMA = 0.6;  // of a level's own texels: enough that linear reads show no rows
float added_blur(float level) { return LEVEL_SIGMA * sqrt(max(exp2(2.0 * level) - 1.0, 0.0)); }
float level_of_blur(float sigma) { return 0.5 * log2(1.0 + square(sigma / LEVEL_SIGMA)); }
