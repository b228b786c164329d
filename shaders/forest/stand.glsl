// Where trees grow. A square lattice holds one tree a cell at most, and the stand at a tree's foot
// says whether it is there.

#include "lib/math.glsl"
#include "lib/noise.glsl"

uniform float tree_height, tree_density, tree_slope;
uniform vec4 tree_altitudes;  // lowest, highest, one over their blend, and the shore's
uniform float patch_threshold, patch_frequency, broadleaf_share;
uniform vec4 patch_x, patch_z;  // the origin's place in the cell of each noise
uniform uvec4 patch_keys;
uniform vec2 lattice_origin;
uniform uint lattice_key;

const float TREE_SPACING = 0.27;  // of `tree_height`: a cell's width
const vec4 PATCH_SCALES = vec4(0.16, 1.0, 9.7, 2.9);  // cells of each noise in a patch
// The rest is by eye.
const vec4 PATCH_WEIGHTS = vec4(1.0, 0.8, 0.32, 0.48);
// What the same noises add to a stand's share of broadleaves, to its vigour and to its tone.
const vec4 BROADLEAF_MIX = vec4(0.8, -1.3, 0.9, 1.7), VIGOUR_MIX = vec4(0.0, 0.1, -0.27, 0.2);
const vec4 TONE_MIX = vec4(-0.3, 0.7, 0.6, -0.8);
const float PATCH_VARIANCE = 0.09;  // of one octave; measured
const float EDGE_WIDTH = 0.07;  // standard deviation of a wood's edge, in units of that noise
const float SLOPE_BLEND = 0.14;  // radians over which woods thin out below the steepest slope
const float SLOPE_EDGE = 0.7;  // of that: the standard deviation of the limit
const float SHORE_BLEND = 4.0;  // metres
const float LONE_TREES = 0.012;  // the density in clearings
const float FOOT_SCATTER = 0.85;  // of a cell, over which a tree's foot varies
const vec2 TREE_SIZES = vec2(0.52, 1.16);  // of the shortest and the tallest tree in a stand
const float YOUNG = 0.25, SAPLING = 0.25;  // the share of trees that are not grown; the least one's size
const float BROADLEAF_SIZE = 0.86, BROADLEAF_DENSITY = 0.7;  // beside conifers'

struct Stand {
    float density;  // the share of the cells that hold a tree
    float extent;  // the share of the pixel that it stands on; the rest is bare
    float broadleaf;  // the share of those that are broadleaf
    float vigour;  // their size, as a share of `tree_height`
    float tone;  // about zero: a paler or a darker wood
};

// The blurs are standard deviations within a pixel that is `width` metres wide.
Stand stand_at(
    vec2 offset, float altitude, float altitude_blur, vec2 slope, float slope_variance, float width) {
    float steep = dot(slope, slope) + 1.3 * slope_variance;  // as the materials take it
    float flatness = (tree_slope - atan(sqrt(steep))) / SLOPE_BLEND;
    float slope_blur = 1.15 * sqrt(slope_variance) / ((1.0 + steep) * SLOPE_BLEND);
    float headroom = (tree_altitudes.y - altitude) * tree_altitudes.z;
    float room = min(headroom, (altitude - tree_altitudes.x) * tree_altitudes.z);
    float dry = saturate((altitude - tree_altitudes.w) / (SHORE_BLEND + altitude_blur));
    float suitable = dry * saturate(8.0 * room) * normal_below(flatness / length(vec2(SLOPE_EDGE, slope_blur)));

    vec4 noises = vec4(0.0), cells = patch_frequency * PATCH_SCALES;
    vec4 kept = 1.0 - smoothstep(0.25, 0.9, width * cells);
    vec4 pick = vec4(1.0, 0.0, 0.0, 0.0);
    uvec4 keys = patch_keys;
    int octave = 0;
    do {  // a loop, so that barren ground pays for one noise only
        vec2 point = dot(pick, cells) * offset + vec2(dot(pick, patch_x), dot(pick, patch_z));
        noises += pick * kept * gradient_noise(point, keys.x).x;
        pick = vec4(0.0, pick.xyz);
        keys = keys.yzwx;
    } while (++octave < 4 && suitable > 0.0);

    // Towards a limit of altitude the woods break up into groves, and their trees are stunted.
    float thinning = 1.0 - saturate(room);
    float inside = dot(noises, PATCH_WEIGHTS) - max(patch_threshold, -1.2 + 1.2 * thinning);
    inside -= 0.9 * thinning * thinning;
    float lost = PATCH_VARIANCE * dot(PATCH_WEIGHTS * PATCH_WEIGHTS, 1.0 - kept * kept);
    float wooded = normal_below(inside * inversesqrt(square(EDGE_WIDTH) + lost));
    float lone = LONE_TREES * saturate(1.0 + inside) * (1.0 - thinning);
    float lowland = saturate(0.3 * headroom) - 0.8;
    float stunted = 1.0 - 0.45 * square(1.0 - saturate(headroom));
    // What the filter blurred is still in patches, each as dense as ever.
    vec2 blurs = vec2(square(slope_blur), lost), shares = vec2(suitable, mix(lone, 1.0, wooded));
    vec2 extents = mix(vec2(1.0), shares, blurs / (blurs + vec2(square(SLOPE_EDGE), square(EDGE_WIDTH))));
    float extent = extents.x * extents.y;
    return Stand(
        tree_density * shares.x * shares.y / (extent + 1e-6), extent,
        saturate(broadleaf_share + lowland + dot(noises, BROADLEAF_MIX)),
        (0.82 + 0.16 * wooded + dot(noises, VIGOUR_MIX)) * stunted,
        dot(noises, TONE_MIX));
}

// What the hash gives a cell. All but the place are from zero to one.
struct Seedling {
    vec2 place;  // in cells from the cell's corner
    float rank;  // it grows where the density is above this
    float kind;  // it is broadleaf where their share is above this
    float size, tone;
    uint bits;
};

Seedling seedling_in(vec2 cell) {
    uvec2 index = uvec2(ivec2(cell));
    uint bits = scramble(uvec4(lattice_key + index.x * STRIDE_X + index.y * STRIDE_Y)).x;
    vec4 fields = (vec4(ivec4(uvec4(bits >> 27u, bits >> 22u, bits >> 17u, bits >> 12u) & 31u)) + 0.5) / 32.0;
    float rank = (float(int(bits & 4095u)) + 0.5) / 4096.0;
    return Seedling(
        0.5 + FOOT_SCATTER * (fields.xy - 0.5), rank, fields.z, fields.w, fract(64.0 * rank), bits);
}

bool is_broadleaf(Seedling seedling, Stand stand) { return seedling.kind < stand.broadleaf; }

// In units of `tree_height`; zero if it does not grow.
float grown_size(Seedling seedling, Stand stand) {
    bool broad = is_broadleaf(seedling, stand);
    float size = stand.vigour * mix(TREE_SIZES.x, TREE_SIZES.y, seedling.size) * (broad ? BROADLEAF_SIZE : 1.0);
    float lead = 1.0 - seedling.rank / (stand.density * (broad ? BROADLEAF_DENSITY : 1.0) + 1e-9);
    return lead > 0.0 ? size * mix(SAPLING, 1.0, min(lead / YOUNG, 1.0)) : 0.0;
}
