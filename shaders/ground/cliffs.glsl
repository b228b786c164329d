// Cliffs without stretch. The ladder's octaves vary over the map and not with height, so on a steep
// face they are upright streaks. There the light takes its fine slopes from blocks in space instead:
// lattices whose cells each have a tilt and a tone of their own, with dark joints between them.

#include "ground/site.glsl"
#include "lib/noise.glsl"
#include "material/cover.glsl"

uniform vec3 cliff_origin;  // the eye's place in its cell of the first lattice
uniform uvec3 cliff_cell;
uniform float cliff_frequency, cliff_relief;  // cells a metre; the deviation of a lattice's tilts

// All by eye. Rise over run between which a slope turns into a cliff; and the turn that tips the
// first lattice and flattens its cells into beds.
const vec2 CLIFF_SLOPES = vec2(0.65, 1.25);
const mat3 CLIFF_CELLS = mat3(0.8, 0.15, 0.6, 0.2, 1.7, -0.1, -0.6, 0.1, 0.8);
// Each lattice is the last one, doubled and turned about the vertical, in whole numbers so that the
// eye's cell stays exact. Waves bend each by this share of a cell, and the texture's relief frays
// them by these metres.
const float LATTICES = 5.0, GROWTH = 2.2, BEND = 0.025, FRAYING = 0.18;
const float TILT = 1.3, TONE = 0.4, JOINT_SHADE = 1.4;  // each for a `cliff_relief` of one
const float DARKEST_JOINT = 0.5;  // where several cross
const float FIRST_JOINT = 0.006, JOINT_GROWTH = 1.6;  // half its width, in cells; to the next lattice
const float BLOCK_CYCLES = 1.2;  // how fine the blocks are, against plain noise
const float JOINT_BLUR = 0.9;  // of the footprint's width, to either side of a joint
const float LONGEST_PIXEL = 3.0;  // widths; at a silhouette the plane's footprint has no bound

// One byte of each of the eight cells around a corner, blended by these weights: from -1 to 1.
float blended_byte(uvec4 below, uvec4 above, uint shift, vec4 weights, float up) {
    vec4 bytes = mix(vec4(ivec4((below >> shift) & 255u)), vec4(ivec4((above >> shift) & 255u)), up);
    return dot(weights, bytes) * (2.0 / 255.0) - 1.0;
}

// A block's tilt and tone, box-filtered over `blur` cells. `joint` is how much of one is here, less
// its mean.
vec4 block_at(vec3 point, uvec3 cell, float half_joint, float blur, out float joint) {
    vec3 corner = floor(point);
    float sharpness = 1.0 / min(blur + half_joint, 0.5);
    vec3 across = (point - corner - 0.5) * sharpness, shares = clamp(0.5 + across, 0.0, 1.0);
    cell += uvec3(ivec3(corner));
    uvec4 keys = cell.x * STRIDE_X + cell.y * STRIDE_Y + cell.z * STRIDE_Z + CORNER_KEYS;
    uvec4 below = scramble(keys), above = scramble(keys + STRIDE_Z);
    vec4 sides = vec4(1.0 - shares.xy, shares.xy), weights = sides.xzxz * sides.yyww;
    joint = half_joint * (sharpness * dot(max(1.0 - abs(across), 0.0), vec3(1.0)) - 3.0);
    return vec4(
        blended_byte(below, above, 0u, weights, shares.z),
        blended_byte(below, above, 8u, weights, shares.z),
        blended_byte(below, above, 16u, weights, shares.z),
        blended_byte(below, above, 24u, weights, shares.z));
}

Facets on_cliffs(Facets facets, inout Cover cover, Site site) {
    float steep = smoothstep(CLIFF_SLOPES.x, CLIFF_SLOPES.y, length(site.relief.broad_slope));
    if (steep == 0.0) return facets;
    Footprint footprint = round_footprint(min(site.diagonal, LONGEST_PIXEL * site.mesh.span));
    float blur = TERRAIN_FILTER == OFF ? 0.0 : JOINT_BLUR * footprint.width;
    vec3 frayed = site.ground.position + FRAYING * cover.tilt;
    vec3 point = cliff_frequency * (CLIFF_CELLS * frayed) + cliff_origin;
    uvec3 cell = cliff_cell;
    vec3 tilt = vec3(0.0);
    float frequency = cliff_frequency, half_joint = FIRST_JOINT, tone = 0.0, kept = 0.0, lattice = 0.0;
    float weight = octave_fade(footprint, BLOCK_CYCLES * frequency);
    do {
        float joint;
        vec4 rate;
        point += BEND * soft_wave(point.zxyy + point.yzzz * vec4(1, -1, 0, 0), rate).xyz;
        vec4 block = block_at(point, cell, half_joint, blur * frequency, joint);
        tilt += weight * block.xyz;
        tone += weight * (TONE * block.w - JOINT_SHADE * joint * square(1.0 + block.x));
        kept += weight * weight;
        point = 2.0 * point + vec3(point.z, 0.0, -point.x);
        cell = 2u * cell + uvec3(cell.z, 0u, 0u - cell.x);
        frequency *= GROWTH;
        half_joint *= JOINT_GROWTH;
        weight = octave_fade(footprint, BLOCK_CYCLES * frequency);
    } while (++lattice < LATTICES && steep * weight > 0.0);

    float strength = steep * cliff_relief;
    cover.albedo = min(cover.albedo * max(1.0 + strength * tone, DARKEST_JOINT), 1.0);
    vec2 broad = site.relief.broad_slope + site.lean;
    vec3 normal = normalize(mix(facets.normal, normalize(vec3(-broad.x, 1.0, -broad.y)), steep));
    tilt *= TILT * strength;
    float lost = square(TILT * strength) * (LATTICES - kept) / 3.0;  // even tilts have a third
    return Facets(normalize(normal - tilt + normal * dot(normal, tilt)), facets.variance + lost);
}
