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

// How far each material is inside its borders, in widths of their zones, and how much the filter
// has blurred that.
struct Margins {
    vec4 means, blurs;
};

// Snow and scree reach further down in a gully than on a `rib`, which is metres above the mean.
Margins margins_at(float height, float rib, float altitude_blur, vec2 slope, float variance) {
    vec4 altitude =
        height - raggedness * clamp(3.5 * rib * altitude_scales, -1.0, 1.0) / altitude_scales;
    float steep = dot(slope, slope) + 1.3 * variance, angle = atan(sqrt(steep));
    vec4 by_altitude = min(altitude - min_altitudes, max_altitudes - altitude) * altitude_scales;
    vec4 by_slope = min(angle - min_slopes, max_slopes - angle) * slope_scales;
    vec4 altitude_blurs = altitude_blur * altitude_scales;
    vec4 slope_blurs = 1.15 * sqrt(variance) / (1.0 + steep) * slope_scales;
    // The border that counts is the one that is nearer for its blur.
    vec4 widths_a = altitude_blurs + 0.2, widths_s = slope_blurs + 0.2;
    bvec4 nearer = lessThan(by_altitude * widths_s, by_slope * widths_a);
    return Margins(mix(by_slope, by_altitude, nearer), mix(slope_blurs, altitude_blurs, nearer));
}

Margins only_material(int material) {
    return Margins(mix(vec4(-1e6), vec4(1e6), equal(ivec4(0, 1, 2, 3), ivec4(material))), vec4(0.0));
}

// The side that a surface is textured from: above, east or west, north or south. Only one is read,
// and `confidence` falls to zero where the choice changes, so that the texture meets its mean there.
int projection_of(vec3 normal, float variance, out float confidence) {
#if CLIFFS
    vec3 facing = normal * normal / dot(normal, normal);
    float above = facing.y - 0.38, east = facing.x - facing.z;
    float margin = above > 0.0 ? above : min(-above, 0.5 * abs(east));
    confidence = saturate(margin / (0.006 + 0.12 * sqrt(variance)));
    return above > 0.0 ? 0 : east > 0.0 ? 1 : 2;
#else
    confidence = 1.0;
    return 0;
#endif
}

vec2 projected(vec3 v, int side) { return side == 0 ? v.xz : vec2(side == 1 ? v.z : v.x, -v.y); }

// Each material's share of the pixel. An alpha channel moves the borders, and so does `perturbation`.
vec4 material_weights(Margins margins, vec2 point, int side, float confidence, Ellipse pixel, float perturbation) {
#if MATERIALS > 1
    const float GRAIN = 0.2;  // standard deviation of a tile's alpha
    vec2 grain = read_alpha(grain_read, side, point, pixel);
    vec4 soft = 0.02 + 0.22 * (1.0 - raggedness);
    vec4 spreads = soft * soft + margins.blurs * margins.blurs;
    spreads += raggedness * raggedness * square(GRAIN * mix(1.0, grain.y, confidence));
    vec4 inside = margins.means + raggedness * (confidence * grain.x + perturbation);
    vec4 covers = smoothstep(-2.1, 2.1, inside * inversesqrt(spreads)), open = 1.0 - covers;
    return covers * vec4(open.y * open.z * open.w, open.z * open.w, open.w, 1.0);
#else
    return step(0.0, margins.means);
#endif
}

// Every material gives its mean colour, but only one that leads gives its texture: between ragged
// borders there is no room to see another. Borders that are soft, or near, read both sides.
Cover cover_of(Surface surface, vec3 normal, float variance, Margins margins, float perturbation) {
    float confidence;
    int side = projection_of(normal, variance, confidence);
    vec2 point = projected(surface.position, side);
    Ellipse pixel =
        texture_ellipse(projected(surface.step_x, side), projected(surface.step_y, side));
    vec4 weights = material_weights(margins, point, side, confidence, pixel, perturbation);
    vec4 rivals = max(weights.yzwx, max(weights.zwxy, weights.wxyz));
    float narrow = exclusive * saturate(surface.range / 40.0 - 1.0);
    vec4 waiting = weights * smoothstep(0.0, 0.3, weights - mix(vec4(-0.3), rivals, narrow));

    vec3 mean = vec3(dot(weights, mean_reds), dot(weights, mean_greens), dot(weights, mean_blues));
    float evenness = (square(mean.g) + 1e-6) / (dot(weights, mean_greens * mean_greens) + 1e-6);
    Cover sum =
        Cover(mean, vec3(0.0), 0.0, dot(weights, glosses), evenness, weights, 0.0, vec3(0.0));
    vec2 slope = vec2(0.0);
    float seen = 1e-9;  // the weight of the materials that were read
    do {
        int material = waiting.w > 0.0 ? 3 : waiting.z > 0.0 ? 2 : waiting.y > 0.0 ? 1 : 0;
        vec4 pick = vec4(equal(ivec4(0, 1, 2, 3), ivec4(material)));
        float share = confidence * dot(pick, waiting);
        waiting *= 1.0 - pick;
        Texture read = read_stack(material, side, point, pixel);
        vec3 own = vec3(dot(pick, mean_reds), dot(pick, mean_greens), dot(pick, mean_blues));
        sum.albedo += share * (read.color - own);
        slope += share * read.slope;
        sum.variance += dot(pick, weights) * read.variance;
        sum.level += dot(pick, weights) * read.level;
        sum.shares += dot(pick, weights) * read.shares;
        seen += dot(pick, weights);
    } while (MATERIALS > 1 && dot(waiting, waiting) > 0.0);
    sum.level /= seen;
    sum.shares /= seen;
    sum.tilt = side == 0 ? vec3(slope.x, 0.0, slope.y)
        : side == 1 ? vec3(0.0, -slope.y, slope.x) : vec3(slope.x, -slope.y, 0.0);

#if STRATA
    vec2 climb = vec2(surface.step_x.y, surface.step_y.y) / strata_height;
    vec3 strata = strata_color(surface.position.y / strata_height + strata_phase, climb);
    sum.albedo *= mix(vec3(1.0), strata, dot(weights, strata_strengths));
#endif
    sum.albedo = clamp(sum.albedo, 0.0, 1.0);
    return sum;
}
