// What a stone's or a tuft's pixel shares with the ground's behind it.

#include "forest/constants.glsl"
#include "frame/inverse_depth.glsl"
#include "ground/ramp.glsl"
#include "lib/tone.glsl"

#if TREES
uniform sampler2D tree_shadows;
uniform vec4 tree_shadow_frame;
#endif

// The share of the sun that trees let through, taken from the ground behind.
float sun_past_trees() {
#if TREES
    vec2 place = gl_FragCoord.xy * tree_shadow_frame.xy + tree_shadow_frame.zw;
    return 1.0 - (1.0 - SCATTERED_SUN) * textureLod(tree_shadows, place, 0.0).x;
#else
    return 1.0;
#endif
}

// Zero if the ground hides a point this many metres ahead. The mesh is not exact, and gets slack.
float before_ground(float ahead, float slack) {
    const float MESH_MISS = 0.04;  // of the distance
    return falloff(vec2(1.0 + MESH_MISS, 1.0 + 2.0 * MESH_MISS), inverse_depth_at(gl_FragCoord.xy) * (ahead - slack));
}

// Premultiplied. So near the eye, the air is left out.
vec4 viewed_item(vec3 albedo, vec3 light, float range, float coverage) {
    vec3 color = VIEW == VIEW_ALBEDO ? albedo : tone_map(albedo * light);
    if (VIEW == VIEW_DEPTH) color = ramp(log2(max(range, 1e-9)) / log2(10.0));
    return coverage * vec4(color, 1.0);
}
