// Cliffs without stretch. The ladder's octaves vary over the map and not with height, so on a steep
// face they are upright streaks. There the light takes its fine slopes from a noise in space instead.

#include "ground/site.glsl"
#include "lib/noise.glsl"

uniform vec3 cliff_origin;  // the eye's place in its cell of the first octave
uniform uint cliff_key;  // that cell's
uniform float cliff_frequency, cliff_relief;  // cells a metre; the slope of each octave

// All by eye. Rise over run between which a slope turns into a cliff; octaves; and the turn that
// hides the lattice, which also flattens the cells into beds. As in inputs/cliffs.py.
const vec2 CLIFF_SLOPES = vec2(0.8, 1.6);
const float CLIFF_OCTAVES = 5.0;
const mat3 CLIFF_CELLS = mat3(0.8, 0.15, 0.6, 0.2, 1.7, -0.1, -0.6, 0.1, 0.8);
const float CLIFF_FOLD = 0.05;  // rounds the fold that makes ledges of the noise
const float CLIFF_SLOPE_VARIANCE = 0.6;  // of one such octave, along one axis
const float CLIFF_CYCLES = 2.2;  // how fine it is, against plain noise
const float LONGEST_PIXEL = 3.0;  // widths; at a silhouette the plane's footprint has no bound
const float CLIFF_SHIFT = 0.37;  // cells, so that the octaves' lattices do not meet
const uint CLIFF_STRIDE = 0x68E31DA5u;  // from one octave's key to the next

Facets on_cliffs(Facets facets, Site site) {
    float steep = smoothstep(CLIFF_SLOPES.x, CLIFF_SLOPES.y, length(site.relief.broad_slope));
    Surface face = site.mesh;
    float width = length(vec2(length(face.step_x), length(face.step_y)));
    Footprint footprint = round_footprint(min(width, LONGEST_PIXEL * face.span));
    vec3 cells = cliff_frequency * (CLIFF_CELLS * site.ground.position) + cliff_origin;
    vec3 gradient = vec3(0.0);
    float frequency = CLIFF_CYCLES * cliff_frequency, octave = 0.0, kept = 0.0;
    float weight = octave_fade(footprint, frequency);
    uint key = cliff_key;
    do {
        vec4 noise = solid_noise(cells + CLIFF_SHIFT * octave, key + uint(octave) * CLIFF_STRIDE);
        gradient += weight * noise.x * inversesqrt(square(noise.x) + square(CLIFF_FOLD)) * noise.yzw;
        kept += weight * weight;
        cells *= 2.0;
        key *= 2u;  // a key is linear in its cell
        frequency *= 2.0;
        weight = octave_fade(footprint, frequency);
    } while (++octave < CLIFF_OCTAVES && steep * weight > 0.0);

    vec2 broad = site.relief.broad_slope + site.lean;
    vec3 normal = normalize(mix(facets.normal, normalize(vec3(-broad.x, 1.0, -broad.y)), steep));
    vec3 tilt = steep * cliff_relief * (gradient * CLIFF_CELLS);
    float lost = CLIFF_SLOPE_VARIANCE * square(steep * cliff_relief) * (CLIFF_OCTAVES - kept);
    return Facets(normalize(normal - tilt + normal * dot(normal, tilt)), facets.variance + lost);
}
