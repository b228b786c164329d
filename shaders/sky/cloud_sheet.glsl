// Clouds without thickness.

#include "sky/air.glsl"
#include "sky/cloud_layer.glsl"
#include "sky/cloud_sheet_map.glsl"

uniform vec3 cloud_sun_light;

// All by eye. Metres towards the sun, and towards the eye, at which the density is compared.
const float SUNWARD = 500.0, EYEWARD = 450.0;
// How deep in shade a point is, for each unit of density: seen from below, and from above.
const float BASE_DEPTH = 0.75, TOP_DEPTH = -0.15, TOP_SHADE = 0.25;
const vec2 SHADE_BAND = vec2(-0.35, 1.6);  // depths between which the darkness grows
const float DARKNESS = 0.82, SUN_ALBEDO = 0.62, SKY_ALBEDO = 1.1;
const float GLOW = 0.12, GLOW_WIDTH = 0.07;  // of the silver lining around the sun
const float NEAREST_CLOUD = 400.0;  // metres within which the layer thins out

// The light at the eye from a point of the layer, and its opacity.
vec4 cloud_sheet(vec3 position, vec3 view, float range, Ellipse pixel) {
    vec2 offset = position.xz, density = cloud_density(offset, pixel);

    // A flat layer is made to look heaped: it is lit where it thins out towards the sun. From
    // below, thick cloud is dark, and the side nearer the eye shows its lit flank.
    bool below = view.y > 0.0;
    vec2 toward = SUNWARD * sun_direction.xz - (below ? EYEWARD : 0.0) * view.xz;
    float shade = 0.5 * (cloud_map_at(offset + toward).y - density.x);
    float depth = below ? BASE_DEPTH * density.x + shade : shade + TOP_SHADE + TOP_DEPTH * density.x;
    float lit = 1.0 - DARKNESS * smoothstep(SHADE_BAND.x, SHADE_BAND.y, depth);
    float glow = 1.0 + GLOW / (1.0 + GLOW_WIDTH - dot(view, sun_direction)) * lit;
    vec3 light = SUN_ALBEDO * lit * glow * cloud_sun_light + SKY_ALBEDO / shade_lift * ambient_light;

    float opacity = cloud_opacity(density) * smoothstep(0.0, NEAREST_CLOUD, range);
    return veiled_cloud(vec4(light, opacity), position, view, range);
}
