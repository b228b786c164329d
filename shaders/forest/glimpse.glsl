// The forest at a point, cheaply, for what sees it only blurred, such as a reflection.

#include "forest/far_crowns.glsl"

struct Glimpse {
    float coverage;  // of the ground, as seen along the ray
    float height;  // metres
    vec3 sun, sky;  // the light that the crowns send back, to be scaled by the `Shade` above them
};

// `offset` is from the eye, `view` is the ray's direction, and `width` the metres that it is blurred by.
Glimpse forest_glimpse(vec2 offset, float altitude, vec2 slope, vec3 view, float width) {
    Stand stand = stand_at(offset, altitude, 0.0, slope, 0.0, width);
    vec4 sum = mean_crowns(stand, slope, stand_shading(stand, slope, view), view);
    vec3 means = sum.yzw / (sum.x + 1e-6), albedo = foliage_albedo(means.z, stand.tone, 0.5, 1.0);
    vec2 light = crown_light(means.xy, means.z, 1.0, view);
    float coverage = stand.extent * sum.x;
    return Glimpse(
        coverage, 0.7 * stand.vigour * tree_height * coverage,
        albedo * light.x * sun_on_leaves(view, means.z), albedo * light.y * sky_on_leaves());
}
