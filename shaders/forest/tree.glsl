// One tree of the list, and the light that reaches it.

#include "forest/foliage.glsl"
#include "forest/quads.glsl"
#include "light/cascades.glsl"
#if CLOUDS
#include "sky/cloud_map.glsl"
#endif

uniform sampler2D tree_list;

// A tree's heights from the eye over which its impostor appears, and then its cards go.
const vec3 CARDS_TO_IMPOSTOR = vec3(2.4, 2.9, 3.4);  // as in passes/trees.py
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

Tree tree_at(int index) {
    vec4 body = list_texel(tree_list, 2 * index), look = list_texel(tree_list, 2 * index + 1);
    vec4 fields = vec4((ivec4(look.z) >> ivec4(0, 6, 12, 18)) & 63) / 63.0;
    float model = floor(look.w), chance = look.w - model, broadleaf = step(3.0, model);
    Stand stand = Stand(fields.x, fields.y, 0.9, 2.0 * fields.z - 1.0);
    return Tree(
        body.xyz, body.w, look.xy, stand, fields.w, model, broadleaf, chance,
        mix(WIDTHS.x, WIDTHS.y, fract(17.0 * chance)), mix(0.215, 0.39, broadleaf),
        mix(0.85, 0.7, broadleaf));
}

vec3 middle_of(Tree tree) { return tree.foot + vec3(0.0, 0.5 * tree.height, 0.0); }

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
