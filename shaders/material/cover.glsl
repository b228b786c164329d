// Materials on a surface: which lie where, and from which side each is projected.

#include "frame/surface.glsl"
#include "material/palette.glsl"
#include "material/stack.glsl"

// One component a material.
uniform vec4 min_altitudes, max_altitudes, altitude_scales;  // the scales: one over the blends
uniform vec4 min_slopes, max_slopes, slope_scales;  // radians
uniform vec4 raggedness, glosses, strata_strengths;
uniform vec4 mean_reds, mean_greens, mean_blues;
uniform float exclusive;  // 1 if every border is ragged, 0 if any fades softly
uniform int grain_read;  // the read whose alpha makes borders ragged
uniform float strata_height, strata_phase;

struct Cover {
    vec3 albedo;
    vec3 tilt;  // gradient of the fine relief
    float variance, gloss;
    float evenness;  // the albedo's squared mean over its mean square
    vec4 weights;  // of the materials
    float level;
    vec3 shares;
};

Cover plain_cover(vec3 albedo) {
    return Cover(albedo, vec3(0.0), 0.0, 0.0, 1.0, vec4(1.0, 0.0, 0.0, 0.0), 0.0, vec3(0.0));
}

// How far each material is inside its limits of altitude and of slope, in widths of their border
// zones, and the standard deviation of that within the pixel.
struct Margins {
    vec4 by_altitude, altitude_blurs;
    vec4 by_slope, slope_blurs;
};

// By eye: snow and scree reach this many times further down a gully than it is deep.
const float GULLY_REACH = 3.5;
// How much unresolved slopes add to the mean steepness, and to its deviation. Tuned.
const float HIDDEN_STEEPNESS = 1.3, STEEPNESS_BLUR = 1.15;

const float WIDEST_ALTITUDE_BLUR = 1e4;  // metres; more would reach where unused materials are parked

// `rib` is metres above the mean of the gullies around. Blurs are standard deviations.
Margins margins_at(
    float height, float altitude_blur, float rib, float rib_blur, vec2 slope, float variance) {
    vec4 shifts = GULLY_REACH * rib * altitude_scales;
    vec4 altitude = height - raggedness * clamp(shifts, -1.0, 1.0) / altitude_scales;
    vec4 shift_blurs = raggedness * min(GULLY_REACH * rib_blur * altitude_scales, 1.0);
    vec4 blurs = min(altitude_blur, WIDEST_ALTITUDE_BLUR) * altitude_scales;
    float steep = dot(slope, slope) + HIDDEN_STEEPNESS * variance, angle = atan(sqrt(steep));
    return Margins(
        min(altitude - min_altitudes, max_altitudes - altitude) * altitude_scales,
        sqrt(blurs * blurs + shift_blurs * shift_blurs),
        min(angle - min_slopes, max_slopes - angle) * slope_scales,
        STEEPNESS_BLUR * sqrt(variance) / (1.0 + steep) * slope_scales);
}

Margins only_material(int material) {
    vec4 inside = mix(vec4(-1e6), vec4(1e6), equal(ivec4(0, 1, 2, 3), ivec4(material)));
    return Margins(inside, vec4(0.0), inside, vec4(0.0));
}

// The squared rise of the normal below which ground is textured from the side: 52 degrees. By eye,
// as is the width of the seam between two projections.
const float STEEPEST_FROM_ABOVE = 0.38, SEAM = 0.006;
const float SEAM_BLUR = 0.12;  // for each unit of deviation of the slope. Tuned.

// The side that a surface is textured from: above, east or west, north or south. Only one is read.
// `confidence` falls to zero where the choice changes, so that the texture meets its mean there.
int projection_of(vec3 normal, float variance, out float confidence) {
#if CLIFFS
    vec3 facing = normal * normal / dot(normal, normal);
    float above = facing.y - STEEPEST_FROM_ABOVE, east = facing.x - facing.z;
    float margin = above > 0.0 ? above : min(-above, 0.5 * abs(east));
    confidence = saturate(margin / (SEAM + SEAM_BLUR * sqrt(variance)));
    return above > 0.0 ? 0 : east > 0.0 ? 1 : 2;
#else
    confidence = 1.0;
    return 0;
#endif
}

vec2 projected(vec3 v, int side) { return side == 0 ? v.xz : vec2(side == 1 ? v.z : v.x, -v.y); }

const float GRAIN = 0.2;  // standard deviation of a tile's alpha. Tuned.
// By eye: the deviation of a fully ragged border, and what a fully soft one adds, in zone widths.
const float RAGGED_BORDER = 0.02, SOFT_BORDER = 0.22;

vec4 normal_below(vec4 z) { return smoothstep(-NORMAL_REACH, NORMAL_REACH, z); }

// Each material's share of the pixel. An alpha channel moves the borders, and so does a
// `perturbation`, which is a mean and the variance that filtering took from it.
vec4 material_weights(
    Margins margins, vec2 point, int side, float confidence, Ellipse pixel, vec2 perturbation) {
#if MATERIALS > 1
    vec2 grain = read_alpha(grain_read, side, point, pixel);
    float lost = square(GRAIN * mix(1.0, grain.y, confidence)) + perturbation.y;
    vec4 soft = RAGGED_BORDER + SOFT_BORDER * (1.0 - raggedness);
    vec4 shared_blur = soft * soft + raggedness * raggedness * lost;
    vec4 shift = raggedness * (confidence * grain.x + perturbation.x);
    vec4 altitude_blur = margins.altitude_blurs * margins.altitude_blurs + shared_blur;
    vec4 slope_blur = margins.slope_blurs * margins.slope_blurs + shared_blur;
    vec4 by_altitude = normal_below((margins.by_altitude + shift) * inversesqrt(altitude_blur));
    vec4 by_slope = normal_below((margins.by_slope + shift) * inversesqrt(slope_blur));
    // Both limits must hold. So far as their blurs are unrelated, their chances multiply.
    vec4 related = shared_blur * inversesqrt(altitude_blur * slope_blur);
    vec4 covers = mix(by_altitude * by_slope, min(by_altitude, by_slope), related);
    vec4 open = 1.0 - covers;
    return covers * vec4(open.y * open.z * open.w, open.z * open.w, open.w, 1.0);
#else
    return step(0.0, min(margins.by_altitude, margins.by_slope));
#endif
}

vec3 mean_color(vec4 weights) { return weights * mat3x4(mean_reds, mean_greens, mean_blues); }

float of_material(vec4 each, int material) {
    return material < 2 ? (material == 0 ? each.x : each.y) : material == 2 ? each.z : each.w;
}

const float NEAR_BORDER = 40.0;  // metres within which both sides of any border are read; by eye
const float CLEAR_LEAD = 0.3;  // of weight, at which a material's texture shows in full; by eye

// Every material gives its mean colour, but only one that leads gives its texture: between ragged
// borders there is no room to see another. Borders that are soft, or near, read both sides.
Cover cover_of(Surface surface, vec3 normal, float variance, Margins margins, vec2 perturbation) {
    float confidence;
    int side = projection_of(normal, variance, confidence);
    vec2 point = projected(surface.position, side);
    Ellipse pixel =
        texture_ellipse(projected(surface.step_x, side), projected(surface.step_y, side));
    vec4 weights = material_weights(margins, point, side, confidence, pixel, perturbation);
    vec4 rivals = max(weights.yzwx, max(weights.zwxy, weights.wxyz));
    float narrow = exclusive * saturate(surface.range / NEAR_BORDER - 1.0);
    vec4 leads = weights - mix(vec4(-CLEAR_LEAD), rivals, narrow);
    vec4 waiting = max(confidence, 1e-6) * weights * smoothstep(0.0, CLEAR_LEAD, leads);

    Texture read = NO_TEXTURE;
    read.color = mean_color(weights - waiting);
    float seen = 1e-9;  // the weight of the materials that were read
    int reads = 0;
    do {
        int material = waiting.w > 0.0 ? 3 : waiting.z > 0.0 ? 2 : waiting.y > 0.0 ? 1 : 0;
        float shown = of_material(waiting, material), weight = of_material(weights, material);
        waiting = mix(waiting, vec4(0.0), equal(ivec4(0, 1, 2, 3), ivec4(material)));
        add_stack(read, shown, weight, material, side, point, pixel);
        seen += weight;
    } while (MATERIALS > 1 && ++reads < 4 && any(greaterThan(waiting, vec4(0.0))));

    vec2 slope = read.slope;
    vec3 tilt = side == 0 ? vec3(slope.x, 0.0, slope.y)
        : side == 1 ? vec3(0.0, -slope.y, slope.x) : vec3(slope.x, -slope.y, 0.0);
    float evenness = (square(dot(weights, mean_greens)) + 1e-6)
        / (dot(weights, mean_greens * mean_greens) + 1e-6);
    Cover sum = Cover(
        read.color, tilt, read.variance, dot(weights, glosses), evenness, weights,
        read.level / seen, read.shares / seen);

#if STRATA
    vec2 climb = vec2(surface.step_x.y, surface.step_y.y) / strata_height;
    vec3 strata = strata_color(surface.position.y / strata_height + strata_phase, climb);
    sum.albedo *= mix(vec3(1.0), strata, dot(weights, strata_strengths));
#endif
    sum.albedo = clamp(sum.albedo, 0.0, 1.0);
    return sum;
}
