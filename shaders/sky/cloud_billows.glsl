// A cloud's surface: its broad shape, and the billows on it. Constants are set by eye.

#include "frame/modes.glsl"
#include "sky/cloud_shape.glsl"

uniform sampler3D billows;
uniform vec3 coarse_billow_origin, fine_billow_origin;  // the eye's place in each tile
uniform float cloud_softness, cloud_billows;

// Coarse and fine: metres across a tile; metres that a deviation of it moves
// the surface.
const vec2 BILLOW_SIZES = vec2(3700.0, 1090.0), BILLOW_HEIGHTS = vec2(118.0, 32.0);
const float BILLOW_SHIFT = 0.04;  // tiles for each deviation of the map, which hides their repeat
const float MAP_FADE = 3500.0;  // metres: the pixel width at which the map has half its contrast
// The base is nearly flat: its mean height as a share of the thickness, and its share of the billows.
const float BASE_RISE = 0.07, BASE_BILLOWS = 0.25, BASE_FINE_BILLOWS = 0.6;
const float TOP_ROOM = 1.7;  // deviations of the billows that fit under the layer's top

const float EXTINCTION = 0.024;  // per metre, as in a cumulus
const float FRINGE = 270.0;  // metres over which a cloud of softness one grows to that

// Fitted against supersampling, together with the blur in cloud_picture.glsl: the metres by which a
// surface is blurred for each of a pixel's width, and the width in tiles at which billows are gone.
const float PIXEL_BLUR = 0.3, BILLOW_REACH = 0.8;
const float WIDEST_BLUR = 0.25;  // of the thickness, so that it stays within the layer

// What a pixel keeps of the map and of the billows, and the deviation in metres of what it loses.
struct Detail {
    float map;
    vec2 billows;
    float blur;
};

Detail detail_for(float width) {
#if TEXTURE_FILTER == OFF
    return Detail(1.0, cloud_billows * BILLOW_HEIGHTS, 0.0);
#else
    vec2 kept = max(1.0 - width / (BILLOW_REACH * BILLOW_SIZES), 0.0);
    float map = 1.0 / (1.0 + square(width / MAP_FADE));
    float blur = min(PIXEL_BLUR * width, WIDEST_BLUR * cloud_thickness);
    return Detail(map, kept * cloud_billows * BILLOW_HEIGHTS, blur + METRES_PER_DEVIATION * (1.0 - map));
#endif
}

// Where the map is thin, billows leave only faint shreds: this share of the extinction. It is full
// from the second of these densities on.
const float SHRED_EXTINCTION = 0.12;
const vec2 SHRED_DENSITIES = vec2(-0.15, 0.5);

float extinction_at(vec3 position) {
    float solid = smoothstep(SHRED_DENSITIES.x, SHRED_DENSITIES.y, cloud_density_at(position.xz));
    return EXTINCTION * mix(SHRED_EXTINCTION, 1.0, solid);
}

float billow_at(vec3 position, int tile, float shift) {
    vec3 origin = tile == 0 ? coarse_billow_origin : fine_billow_origin;
    return textureLod(billows, position / BILLOW_SIZES[tile] + origin + shift, 0.0).x;
}

// Metres inside a cloud's surface; the same without the fine billows; and that without the base,
// which says how much lies above. Only so many `tiles` of billows are read.
vec3 depths_at(vec3 position, Detail detail, int tiles) {
    float density = detail.map * (cloud_density_at(position.xz) + cloud_edge);
    float coarse = tiles > 0 ? detail.billows.x * billow_at(position, 0, BILLOW_SHIFT * density) : 0.0;
    float fine = tiles > 1 ? detail.billows.y * billow_at(position, 1, 0.0) : 0.0;
    float height = (position.y - cloud_height) / cloud_thickness;
    float room = (1.0 - height) * cloud_thickness - TOP_ROOM * detail.billows.x;
    float depth = min(cloud_depth(density - cloud_edge, height), room) + coarse;
    float base = (height - BASE_RISE) * cloud_thickness + BASE_BILLOWS * coarse;
    return vec3(min(depth + fine, base + BASE_FINE_BILLOWS * fine), min(depth, base), depth);
}
