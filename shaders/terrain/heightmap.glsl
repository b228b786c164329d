// A heightmap as a pyramid of quadratic B-splines. The twin of terrain/heightmap_surface.py.
//
// A texel holds 2 x 2 coefficients (north-west, north-east, south-west, south-east), so the 3 x 3
// that shape a point always lie in four texels. Level 0 is at the atlas's corner, and the coarser
// levels stand in a column beside it.

#include "terrain/ladder.glsl"

uniform sampler2D heightmap_atlas;
uniform ivec2 heightmap_size;      // samples, east and south
uniform ivec2 heightmap_anchor;    // the sample nearest to the camera
uniform vec2 heightmap_camera;     // samples from the north-west corner of the anchor's cell
uniform vec2 heightmap_density;    // samples a metre
uniform int heightmap_top_level;
uniform float heightmap_exaggeration;
uniform float shore_height;        // metres from the sea's level at which the octaves are half faded
#if MAP_HOLES
uniform sampler2D heightmap_coverage;  // 1 on the map, and 0 in its collar
#endif
uniform vec4 extent;  // the west, north, east and south edges, from the eye
uniform float wall_base;  // altitude of the foot of the wall around the map

ivec2 heightmap_level_origin(int level) {
    int rows = heightmap_size.y >> 1;
    int above = max(level - 1, 0);
    return ivec2((heightmap_size.x + 3) >> 1, rows - (rows >> above) + 3 * above) * min(level, 1);
}

// Lays three weights over the four coefficients of two texels.
vec4 heightmap_window(vec3 weights, int first) {
    return (first & 1) == 0 ? vec4(weights, 0.0) : vec4(0.0, weights);
}

// With MAP_LINEAR, level 0 holds the samples themselves, and straight lines join them.
bool heightmap_is_linear(int level) {
#if MAP_LINEAR
    return level == 0;
#else
    return false;
#endif
}

vec4 heightmap_weights(float t, int first, int level) {
    float s = 1.0 - t;
    vec3 linear = max(vec3(0.5 - t, 1.0 - abs(t - 0.5), t - 0.5), 0.0);
    vec3 quadratic = vec3(0.5 * s * s, 0.5 + s * t, 0.5 * t * t);
    return heightmap_window(heightmap_is_linear(level) ? linear : quadratic, first);
}

vec4 heightmap_slope_weights(float t, int first, int level) {
    vec3 linear = t < 0.5 ? vec3(-1.0, 1.0, 0.0) : vec3(0.0, -1.0, 1.0);
    vec3 quadratic = vec3(t - 1.0, 1.0 - 2.0 * t, t);
    return heightmap_window(heightmap_is_linear(level) ? linear : quadratic, first);
}

// One level's height and its slopes per sample, at `whole + fraction` samples.
vec3 heightmap_spline(ivec2 whole, vec2 fraction, int level) {
    float scale = 1.0 / float(1 << level);
    ivec2 cell = whole >> level;
    vec2 t = (vec2(whole - (cell << level)) + fraction) * scale;

    ivec2 texel = heightmap_level_origin(level) + (cell >> 1);
    vec4 nw = texelFetch(heightmap_atlas, texel, 0);
    vec4 ne = texelFetch(heightmap_atlas, texel + ivec2(1, 0), 0);
    vec4 sw = texelFetch(heightmap_atlas, texel + ivec2(0, 1), 0);
    vec4 se = texelFetch(heightmap_atlas, texel + ivec2(1, 1), 0);

    // Differences from one coefficient keep slopes precise at high altitudes.
    float base = nw.w;
    mat4 rows = mat4(nw.xy, ne.xy, nw.zw, ne.zw, sw.xy, se.xy, sw.zw, se.zw) - base;
    vec4 line = rows * heightmap_weights(t.y, cell.y, level);
    vec4 line_slope = rows * heightmap_slope_weights(t.y, cell.y, level);
    vec4 across = heightmap_weights(t.x, cell.x, level);
    vec4 slope_across = heightmap_slope_weights(t.x, cell.x, level);
    vec2 slope = vec2(dot(line, slope_across), dot(line_slope, across));
    return vec3(base + dot(line, across), slope * scale);
}

// Height, dh/dx and dh/dz at `offset` metres east and south of the camera, low-passed to
// `footprint` metres. A point off the map gets those of the nearest point on it.
vec3 heightmap_sample(vec2 offset, float footprint) {
    vec2 position = clamp(heightmap_camera + offset * heightmap_density,
                          vec2(-heightmap_anchor) + 0.5, vec2(heightmap_size - heightmap_anchor) - 0.5);
    ivec2 whole = heightmap_anchor + ivec2(floor(position));
    vec2 fraction = position - floor(position);

    float cells = max(footprint * max(heightmap_density.x, heightmap_density.y), 1.0);
    float detail = clamp(log2(cells), 0.0, float(heightmap_top_level));
    int level = int(detail);
    int last = int(ceil(detail)), read = 0;

    // A loop, because a software driver skips no `if`: near ground needs one level only.
    vec3 sum = vec3(0.0);
    do {
        sum += (1.0 - abs(detail - float(level))) * heightmap_spline(whole, fraction, level);
        level++;
    } while (++read < 2 && level <= last);
    return vec3(sum.x, sum.yz * heightmap_density);
}

// The width that the map is low-passed to. It takes no taps, so an ellipse counts by its area.
float heightmap_width(Footprint footprint) {
#if TERRAIN_FILTER == ANISOTROPIC
    return sqrt(footprint.ellipse.major * footprint.ellipse.minor);
#else
    return footprint.width;
#endif
}

// The octaves' sum, laid on the map. At a shore it fades: see `shore_fade` in terrain/field.py.
Relief on_heightmap(Relief relief, vec2 offset, Footprint footprint) {
    vec3 data = heightmap_sample(offset, heightmap_width(footprint));
#if MAP_SEA
    float ratio = data.x / shore_height, open = 1.0 / (1.0 + ratio * ratio), fade = 1.0 - open;
    steepen(relief, fade);
    tilt(relief, relief.height * 2.0 * ratio * open * open / shore_height * data.yz);
    relief.height *= fade;
    relief.height_variance *= fade * fade;
#endif
    relief.height += data.x;
    tilt(relief, data.yz);
    return relief;
}

// Whether a point within the map's extent has no ground.
bool outside_map(vec2 offset) {
#if MAP_HOLES
    vec2 size = vec2(textureSize(heightmap_coverage, 0));
    vec2 share = (offset - extent.xy) / (extent.zw - extent.xy);
    return textureLod(heightmap_coverage, (0.5 + share * (size - 1.0)) / size, 0.0).r < 0.5;
#else
    return false;
#endif
}
