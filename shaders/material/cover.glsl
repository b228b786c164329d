// Materials on a surface: which lie where, and from which side each is projected.

#include "frame/surface.glsl"
#include "material/palette.glsl"
#include "material/stack.glsl"

// One component a material.
uniform vec4 min_altitudes, max_altitudes, altitude_scales;  // the scales: one over the blends
uniform vec4 min_slopes, max_slopes, slope_scales;  // radians
uniform vec4 raggedness, layer_counts, repeat_warps, glosses, strata_strengths;
uniform float strata_height, strata_phase;

struct Cover {
    vec3 albedo;
    vec3 tilt;  // gradient of the fine relief
    float variance, gloss;
    vec4 weights;  // of the materials
    float level;
    vec3 shares;
};

Cover plain_cover(vec3 albedo) {
    return Cover(albedo, vec3(0.0), 0.0, 0.0, vec4(1.0, 0.0, 0.0, 0.0), 0.0, vec3(0.0));
}

// How far each material is inside its borders, in widths of their zones, and how much the filter
// has blurred that.
struct Claims {
    vec4 margins, blurs;
};

Claims claims_at(float altitude, float altitude_blur, vec2 slope, float variance) {
    float steep = dot(slope, slope) + variance, angle = atan(sqrt(steep));
    vec4 by_altitude = min(altitude - min_altitudes, max_altitudes - altitude) * altitude_scales;
    vec4 by_slope = min(angle - min_slopes, max_slopes - angle) * slope_scales;
    vec4 altitude_blurs = altitude_blur * altitude_scales;
    vec4 slope_blurs = sqrt(variance) / (1.0 + steep) * slope_scales;
    // The border that counts is the one that is nearer for its blur.
    vec4 widths_a = altitude_blurs + 0.2, widths_s = slope_blurs + 0.2;
    bvec4 nearer = lessThan(by_altitude * widths_s, by_slope * widths_a);
    return Claims(mix(by_slope, by_altitude, nearer), mix(slope_blurs, altitude_blurs, nearer));
}

Claims only_material(int material) {
    return Claims(mix(vec4(-1e6), vec4(1e6), equal(ivec4(0, 1, 2, 3), ivec4(material))), vec4(0.0));
}

// Weights of the projections from above, from the east or west, and from the north or south. They
// overlap only narrowly, so that most pixels read one.
vec3 projection_weights(vec3 normal) {
#if CLIFFS
    vec3 facing = normal * normal / dot(normal, normal);
    float above = smoothstep(0.34, 0.42, facing.y);
    float east = smoothstep(0.42, 0.58, facing.x / (facing.x + facing.z + 1e-9));
    return vec3(above, (1.0 - above) * vec2(east, 1.0 - east));
#else
    return vec3(1.0, 0.0, 0.0);
#endif
}

vec2 projected(vec3 v, int projection) {
    return projection == 0 ? v.xz : vec2(projection == 1 ? v.z : v.x, -v.y);
}

// One material from every side that it needs. `grain` is its alphas' sum and what was lost of it.
Cover read_material(int material, vec4 pick, Surface surface, vec3 sides, out vec2 grain) {
    Cover sum = plain_cover(vec3(0.0));
    vec2 traits = vec2(dot(pick, layer_counts), dot(pick, repeat_warps));
    grain = vec2(0.0);
    do {
        int side = sides.x > 0.0 ? 0 : sides.y > 0.0 ? 1 : 2;
        vec3 chosen = vec3(equal(ivec3(0, 1, 2), ivec3(side)));
        float weight = dot(chosen, sides);
        sides *= 1.0 - chosen;
        Ellipse pixel = texture_ellipse(
            projected(surface.step_x, side), projected(surface.step_y, side), surface.span);
        Texture read = read_stack(material, side, projected(surface.position, side), pixel, traits);
        vec2 slope = read.slope;
        sum.albedo += weight * read.color;
        sum.tilt += weight * (side == 0 ? vec3(slope.x, 0.0, slope.y)
            : side == 1 ? vec3(0.0, -slope.y, slope.x) : vec3(slope.x, -slope.y, 0.0));
        sum.variance += weight * read.variance;
        sum.level += weight * read.level;
        sum.shares += weight * read.shares;
        grain += weight * vec2(read.grain, read.lost_grain);
    } while (CLIFFS != 0 && sides.y + sides.z > 0.0);
    grain *= vec2(inversesqrt(traits.x), 1.0 / traits.x);
    return sum;
}

// Materials are read from the topmost down, and only those that can show.
Cover cover_of(Surface surface, vec3 normal, Claims claims) {
    const float GRAIN = 0.2;  // standard deviation of a tile's alpha
    const float REACH = 0.5;  // the most that grain moves a border
    vec3 sides = projection_weights(normal);
    vec4 soft = 0.03 + 0.22 * (1.0 - raggedness), spreads = soft * soft + claims.blurs * claims.blurs;
    vec4 waiting = step(-claims.margins, 2.1 * sqrt(spreads) + REACH * raggedness);
#if STRATA
    vec2 climb = vec2(surface.step_x.y, surface.step_y.y) / strata_height;
    vec3 strata = strata_color(surface.position.y / strata_height + strata_phase, climb);
#else
    vec3 strata = vec3(1.0);
#endif

    Cover sum = plain_cover(vec3(0.0));
    sum.weights = vec4(0.0);
    float uncovered = 1.0;
    do {
        int material = waiting.w > 0.0 ? 3 : waiting.z > 0.0 ? 2 : waiting.y > 0.0 ? 1 : 0;
        vec4 pick = vec4(equal(ivec4(0, 1, 2, 3), ivec4(material)));
        waiting *= 1.0 - pick;
        vec2 grain;
        Cover own = read_material(material, pick, surface, sides, grain);

        float ragged = dot(pick, raggedness), lost = GRAIN * sqrt(max(grain.y, 0.0));
        float reach = REACH - 2.1 * lost;
        float margin = dot(pick, claims.margins) + ragged * clamp(grain.x, -reach, reach);
        float share = uncovered * normal_below(margin * inversesqrt(dot(pick, spreads) + square(ragged * lost)));
        uncovered -= share;
        sum.albedo += share * own.albedo * mix(vec3(1.0), strata, dot(pick, strata_strengths));
        sum.tilt += share * own.tilt;
        sum.variance += share * own.variance;
        sum.gloss += share * dot(pick, glosses);
        sum.weights += share * pick;
        sum.level += share * own.level;
        sum.shares += share * own.shares;
    } while (MATERIALS > 1 && uncovered > 1e-4 && dot(waiting, waiting) > 0.0);
    sum.albedo = min(sum.albedo, 1.0);
    return sum;
}
