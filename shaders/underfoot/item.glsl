// A stone or a tuft, as underfoot/place.frag left it.

#include "forest/quads.glsl"
#include "frame/modes.glsl"
#include "sky/air.glsl"

uniform sampler2D scatter_list, item_bodies, item_colors, item_lights;
uniform int stone_count;

struct Item {
    vec3 foot;
    float size;  // metres: a stone's width or a tuft's height; zero if it is not there
    vec3 albedo;
    float opacity;
    vec2 slope;  // of the ground
    Shade shade;
    vec3 chances;  // from zero to one
};

Item item_at(int index) {
    vec4 body = list_texel(item_bodies, index), color = list_texel(item_colors, index);
    vec4 light = list_texel(item_lights, index);
    return Item(
        body.xyz, body.w, color.rgb, color.a, light.xy, Shade(light.z, light.w),
        list_texel(scatter_list, 2 * index + 1).yzw);
}

// Metres that the filter is wide at a point; zero without one.
float pixel_width(vec3 point) {
    return filtering * pixel_size * max((view_projection * vec4(point, 1.0)).w, 0.0);
}

// A stone's half-axes, in its widths: long, upright, and across.
vec3 stone_shape(Item item) {
    return 0.5 * vec3(1.0, mix(0.45, 0.8, item.chances.y), mix(0.62, 0.9, item.chances.z));
}

vec4 placed(Item item, vec3 position) {
    return item.size > 0.0 ? projected_point(position, 0.0) : NOWHERE;
}
