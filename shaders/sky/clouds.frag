// The cloud layer, premultiplied. It is seen foreshortened, so a texel can be CLOUD_COLUMNS wide.

#include "frame/surface.glsl"
#include "lib/tone.glsl"
#include "sky/air.glsl"
#include "sky/cloud_layer.glsl"
#include "sky/cloud_map.glsl"

uniform vec3 cloud_sun_light;

out vec4 result;

// All by eye. Metres towards the sun, and towards the eye, at which the density is compared.
const float SUNWARD = 500.0, EYEWARD = 450.0;
// How deep in shade a point is, for each unit of density: seen from below, and from above.
const float BASE_DEPTH = 0.75, TOP_DEPTH = -0.15, TOP_SHADE = 0.25;
const vec2 SHADE_BAND = vec2(-0.35, 1.6);  // depths between which the darkness grows
const float DARKNESS = 0.82, SUN_ALBEDO = 0.62, SKY_ALBEDO = 1.1;
const float GLOW = 0.12, GLOW_WIDTH = 0.07;  // of the silver lining around the sun
const float CLOUD_REACH = 0.7;  // distances shrink by this, so that clouds outlast the ground
const float NEAREST_CLOUD = 400.0, HAZE_OUTLASTED = 6.0;  // metres; and one over a transmittance

void main() {
    vec2 pixel = gl_FragCoord.xy * vec2(CLOUD_COLUMNS, 1.0);
    float near = ray_through(pixel).y / cloud_height;
    Surface layer = surface_from(pixel, vec3(near, vec2(ray_x.y, ray_y.y) / cloud_height));
    vec2 offset = layer.position.xz, across = (0.5 + 0.5 * float(CLOUD_COLUMNS)) * layer.step_x.xz;
    vec2 density = cloud_density(offset, texture_ellipse(across, layer.step_y.xz));

    // A flat layer is made to look heaped: it is lit where it thins out towards the sun. From
    // below, thick cloud is dark, and the side nearer the eye shows its lit flank.
    bool below = cloud_height > 0.0;
    vec2 toward = SUNWARD * sun_direction.xz - (below ? EYEWARD : 0.0) * layer.view.xz;
    float shade = 0.5 * (cloud_map_at(offset + toward).y - density.x);
    float depth = below ? BASE_DEPTH * density.x + shade : shade + TOP_SHADE + TOP_DEPTH * density.x;
    float lit = 1.0 - DARKNESS * smoothstep(SHADE_BAND.x, SHADE_BAND.y, depth);
    float glow = 1.0 + GLOW / (1.0 + GLOW_WIDTH - dot(layer.view, sun_direction)) * lit;
    vec3 light = SUN_ALBEDO * lit * glow * cloud_sun_light + SKY_ALBEDO * ambient_light;

    // Clouds thin out where the eye comes near them, and at the far limit.
    vec3 clear = transmittance(layer.position * vec3(CLOUD_REACH, 1.0, CLOUD_REACH), layer.range);
    float opacity = cloud_opacity(density) * smoothstep(0.0, NEAREST_CLOUD, layer.range)
        * min(HAZE_OUTLASTED * clear.g, 1.0);
    result = vec4(tone_map(mix(sky_light(layer.view), light, clear)), 1.0)
        * (near > 0.0 ? opacity : 0.0);
}
