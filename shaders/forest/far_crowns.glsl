// The crowns that a pixel's ray meets on its way to far ground.
//
// While a pixel can tell trees apart, the ray is followed through the lattice, over the plane of the
// mesh, and each tree is a cone with a round tip. Past that it takes the mean of a random scatter.

#include "forest/foliage.glsl"
#include "frame/filter.glsl"
#include "frame/surface.glsl"

uniform vec4 crown_lights;  // the mean of an impostor's texels from a side and from above, by kind

// Pixel widths, in cells, over which single crowns fade into their mean.
const vec2 CROWNS_BLURRED = vec2(0.5, 0.9);
// The most rows of cells that are crossed. A flatter ray is taken to be steeper.
const float MOST_ROWS = TERRAIN_FILTER == OFF ? 24.0 : 5.5;
// Outlines with the impostors' areas: radii at the tip and at the base, and the length between them.
const vec3 CONIFER_OUTLINE = vec3(0.014, 0.17, 0.68), BROADLEAF_OUTLINE = vec3(0.21, 0.25, 0.22);
const float EVEN_SPACING = 1.15;  // a lattice leaves fewer gaps than a random scatter; by eye
// Factors on the light that make it that of single trees, for views whose elevations have these
// sines. Fitted by scripts/forest_match.py.
const vec4 GAIN_RISES = vec4(0.2, 0.5, 0.8, 1.0);
const vec4 TRACED_CONIFER_GAINS = vec4(1.10, 1.03, 1.18, 1.59);
const vec4 MEAN_CONIFER_GAINS = vec4(1.14, 1.10, 1.19, 1.55);
const vec4 TRACED_BROADLEAF_GAINS = vec4(1.07, 0.96, 1.10, 1.03);
const vec4 MEAN_BROADLEAF_GAINS = vec4(1.14, 1.20, 1.40, 1.32);
const float HIGH_SUN_GAIN = 0.14;  // from the rows of that script's tables

struct Crowns {
    float coverage;
    vec2 light;  // the shares of the sun's and the sky's on them
    float broadleaf, tone;
    float spread;  // zero for one tree, one for the mean of many
};

// The mean of exp(-x * depth) over all depths from zero to one.
vec3 mean_passing(vec3 x) { return (1.0 - exp(-x - 1e-3)) / (x + 1e-3); }

// Coverage; and, premultiplied, what passes the neighbours of the sun and of the sky, and broadleaf.
vec4 mean_crowns(Stand stand, vec2 slope, vec2 shading, vec3 view) {
    vec2 kinds = crowns_along(stand, view);
    float seen = EVEN_SPACING * optical_depth(stand, -view, slope);
    vec3 passing = seen * mean_passing(seen + vec3(0.0, shading));
    return vec4(passing, passing.x * kinds.y / (kinds.x + kinds.y + 1e-9));
}

// The same for the trees that are there, and their tone about zero.
vec4 traced_crowns(
    Stand stand, vec2 shading, Surface mesh, float ray_climb, bool wanted, out float tone) {
    vec3 view = mesh.view;
    float level = length(view.xz) + 1e-6, cell_size = TREE_SPACING * tree_height;
    vec2 ahead = (view.xz + vec2(1e-6, 0.0)) / level;
    bool along_x = abs(ahead.x) > abs(ahead.y);
    vec2 way = along_x ? ahead : ahead.yx;  // from here on, x crosses the rows
    vec2 end = mesh.position.xz / cell_size + lattice_origin;
    end = along_x ? end : end.yx;

    // On the screen, in tree heights: how far a tree's foot drops for each cell towards the eye.
    float tallest = 0.9 * TREE_SIZES.y * stand.vigour * level;
    float drop = TREE_SPACING * clamp(ray_climb, FLATTEST, 2.0);
    float steepening = max(tallest / ((MOST_ROWS - 1.5) * drop), 1.0);
    drop *= steepening;
    shading /= steepening;  // a steeper ray reaches deeper, and must not find it darker there
    float forward = sign(way.x), rows = floor(tallest / drop * abs(way.x) + 2.0);
    float row = floor(end.x - forward * (rows - 1.5));
    float blur = TERRAIN_FILTER == OFF ? 1e-4 : 0.7 * mesh.span / tree_height;
    vec2 sunward = along_x ? sun_direction.xz : sun_direction.zx;
    float sun_side = dot(sunward, perpendicular(way));

    vec4 sum = vec4(0.0);
    tone = 0.0;
    float side = -0.5, tree = 0.0;
    do {  // in each row, the two trees that are nearest to the ray
        vec2 cell = vec2(row, floor(end.y + (row + 0.5 - end.x) * way.y / way.x + side));
        Seedling seedling = seedling_in(along_x ? cell : cell.yx);
        vec2 foot = unturn(way, end - cell - (along_x ? seedling.place : seedling.place.yx));
        float size = grown_size(seedling, stand), broad = float(is_broadleaf(seedling, stand));
        vec3 outline = size * mix(CONIFER_OUTLINE, BROADLEAF_OUTLINE, broad);
        float down = (size - outline.x) * level - foot.x * drop, aside = TREE_SPACING * foot.y;
        float axis = outline.z * level + 1e-4, along = saturate(down / axis);
        float radius = mix(outline.x, outline.y, along);
        float off_axis = length(vec2(aside, down - along * axis));
        float overlap = min(off_axis + blur, radius) - max(off_axis - blur, -radius);
        float share = (1.0 - sum.x) * saturate(0.5 * overlap / blur);
        float sunk = (down + outline.x * level) / (axis + outline.x + outline.y);
        float depth = min(square(sunk) + square(view.y * aside / (outline.y + blur)), 1.0);
        vec2 open = exp(-depth * shading);
        open.x *= 1.0 + sun_side * clamp(aside / (radius + blur), -1.0, 1.0);
        sum += share * vec4(1.0, open, broad);
        tone += share * (seedling.tone - 0.5);
        row += forward * step(0.0, side);
        rows -= 0.5;
        side = -side;
    } while (++tree < 2.0 * (MOST_ROWS + 1.0) && wanted && rows > 0.0 && sum.x < 0.96);
    return sum;
}

// The shares of the sun's and the sky's light on crowns, given what passes their neighbours.
vec2 crown_light(vec2 passing, float broadleaf, float spread, vec3 view) {
    vec4 gains = mix(
        mix(TRACED_CONIFER_GAINS, TRACED_BROADLEAF_GAINS, broadleaf),
        mix(MEAN_CONIFER_GAINS, MEAN_BROADLEAF_GAINS, broadleaf), spread);
    vec3 between = clamp((-view.y - GAIN_RISES.xyz) / (GAIN_RISES.yzw - GAIN_RISES.xyz), 0.0, 1.0);
    float gain = gains.x + dot(between, gains.yzw - gains.xyz);
    gain *= 1.0 + HIGH_SUN_GAIN * sun_overhead();
    vec2 lights = mix(crown_lights.xy, crown_lights.zw, broadleaf);
    vec4 texel = vec4(lights.xxy, 1.0);
    vec4 sun = sun_weights(normalize(vec2(1e-6, 0.0) - view.xz), square(saturate(-view.y)));
    return gain * with_scattered(passing) * vec2(dot(texel, sun), dot(texel, SKY_WEIGHTS));
}

Crowns far_crowns(Stand stand, vec2 slope, vec2 shading, Surface mesh, float ray_climb) {
    float share = canopy_share(mesh.range), tone;
    float spread = TERRAIN_FILTER == OFF ? 0.0
        : smoothstep(CROWNS_BLURRED.x, CROWNS_BLURRED.y, mesh.span / (TREE_SPACING * tree_height));
    bool wanted = spread < 1.0 && share * stand.density > 0.0;
    vec4 traced = traced_crowns(stand, shading, mesh, ray_climb, wanted, tone);
    vec4 sum = mix(traced, mean_crowns(stand, slope, shading, mesh.view), spread);
    vec4 means = vec4(sum.yzw, tone * (1.0 - spread)) / (sum.x + 1e-6);
    vec2 light = crown_light(means.xy, means.z, spread, mesh.view);
    // Single trees, as they fade, hide about as much as the canopy leaves open.
    float coverage = stand.extent * sum.x * (1.0 - square(1.0 - share));
    return Crowns(coverage, light, means.z, 0.5 + means.w, spread);
}
