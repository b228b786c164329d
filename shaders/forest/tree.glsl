// One tree of the list, and the light that reaches it.

#include "forest/foliage.glsl"
#include "forest/quads.glsl"
#include "frame/inverse_depth.glsl"
#include "light/cascades.glsl"
#if CLOUDS
#include "sky/cloud_map.glsl"
#endif

uniform sampler2D tree_list, tree_blocks;
uniform float card_reach;  // in a tree's own heights

// Shares of that reach over which a tree's impostor appears, and then its cards go.
const vec3 CARDS_TO_IMPOSTOR = vec3(0.8, 0.9, 1.0);
const vec2 WIDTHS = vec2(0.88, 1.16);  // by which a model is stretched; by eye

struct Tree {
    vec3 foot;
    float height;
    vec2 slope;  // of the ground
    Stand stand;
    float tone, model, broadleaf;
    float chance;  // from zero to one: it gives the turn, the width and the hand
    float width;
    float radius, crown;  // of the crown, and its height, in the tree's heights
};

Tree tree_from(vec4 body, vec4 look) {
    vec4 fields = vec4((ivec4(look.z) >> ivec4(0, 6, 12, 18)) & 63) / 63.0;
    float model = floor(look.w), chance = look.w - model, broadleaf = step(3.0, model);
    Stand stand = Stand(fields.x, 1.0, fields.y, 0.96, 2.0 * fields.z - 1.0);
    return Tree(
        body.xyz, body.w, look.xy, stand, fields.w, model, broadleaf, chance,
        mix(WIDTHS.x, WIDTHS.y, fract(17.0 * chance)), mix(0.24, 0.39, broadleaf),
        mix(0.85, 0.7, broadleaf));
}

// In a stream, the list holds whole tiles, and the index runs through blocks of their trees. A
// block has its tile's corner and its number in the list, and a factor on its trees' heights. The
// last block of a tile ends in trees of no height.
Tree tree_at(int index) {
    vec4 place = vec4(0.0), scale = vec4(1.0);
#if STREAMED
    place = list_texel(tree_blocks, 2 * (index / TREE_BLOCK));
    scale.w = list_texel(tree_blocks, 2 * (index / TREE_BLOCK) + 1).x;
    index = int(place.w) * TREE_BLOCK + index % TREE_BLOCK;
#endif
    vec4 body = list_texel(tree_list, 2 * index) * scale + vec4(place.xyz, 0.0);
    return tree_from(body, list_texel(tree_list, 2 * index + 1));
}

vec3 middle_of(Tree tree) { return tree.foot + vec3(0.0, 0.5 * tree.height, 0.0); }

// Whether a ridge hides it, and all within `around` of its heights. What lies past the window's
// edge is not known, and counts as open.
bool behind_ground(Tree tree, float around) {
    const float FAR_BEHIND = 1.1;  // times the ridge's distance
    float reach = (0.5 + around) * tree.height;
    vec4 top = view_projection * vec4(tree.foot + vec3(0.0, tree.height + 0.5 * reach, 0.0), 1.0);
    vec2 pixel = (0.5 + 0.5 * top.xy / top.w) / pixel_step + vec2(0.0, 2.0);
    vec2 aside = vec2(reach / (top.w * pixel_size) + 2.0, 0.0);
    float ridge = min(inverse_depth_at(pixel - aside), inverse_depth_at(pixel + aside));
    bool known = all(greaterThan(vec4(pixel - aside, 1.0 / pixel_step - pixel - aside), vec4(0.0)));
    return known && ridge * (top.w - 2.0 * reach) > FAR_BEHIND;
}

vec3 albedo_of(Tree tree) {
    return foliage_albedo(tree.broadleaf, tree.stand.tone, tree.tone, 0.0);
}

// The shares of the sun and the sky that reach a point of it past the terrain and the clouds.
vec2 shade_of(Tree tree, vec3 point) {
    vec2 shade = terrain_shade(point.xz, point.y + eye_altitude, 0.15 * tree.height);
#if CLOUDS
    shade.x *= sun_past_clouds(point, sun_direction);
#endif
    return shade;
}
