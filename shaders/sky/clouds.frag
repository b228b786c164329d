// The cloud layer, premultiplied. It is seen foreshortened, so a texel can be CLOUD_COLUMNS wide.

#include "frame/surface.glsl"
#include "lib/tone.glsl"
#include "sky/air.glsl"
#include "sky/cloud_layer.glsl"
#include "sky/cloud_map.glsl"

uniform float cloud_height;  // above the eye
uniform vec3 cloud_sun_light;

out vec4 result;

void main() {
    vec2 pixel = gl_FragCoord.xy * vec2(CLOUD_COLUMNS, 1.0);
    float near = ray_through(pixel).y / cloud_height;
    Surface layer = surface_from(pixel, vec3(near, vec2(ray_x.y, ray_y.y) / cloud_height));
    vec2 offset = layer.position.xz, across = (0.5 + 0.5 * float(CLOUD_COLUMNS)) * layer.step_x.xz;
    vec2 density = cloud_density(offset, texture_ellipse(across, layer.step_y.xz));

    // A flat layer is made to look heaped: it is lit where it thins out towards the sun. From
    // below, thick cloud is dark, and the side nearer the eye shows its lit flank.
    bool below = cloud_height > 0.0;
    vec2 toward = 500.0 * sun_direction.xz - (below ? 450.0 : 0.0) * layer.view.xz;
    float shade = 0.5 * (cloud_map_at(offset + toward).y - density.x);
    float depth = below ? 0.75 * density.x + shade : shade + 0.25 - 0.15 * density.x;
    float lit = 1.0 - 0.82 * smoothstep(-0.35, 1.6, depth);
    float glow = 1.0 + 0.12 / (1.07 - dot(layer.view, sun_direction)) * lit;
    vec3 light = 0.62 * lit * glow * cloud_sun_light + 1.1 * ambient_light;

    // Clouds thin out where the eye comes near them, and at the far limit.
    vec3 clear = transmittance(layer.position * vec3(0.7, 1.0, 0.7), layer.range);
    float opacity =
        cloud_opacity(density) * smoothstep(0.0, 400.0, layer.range) * min(6.0 * clear.g, 1.0);
    result = vec4(tone_map(mix(sky_light(layer.view), light, clear)), 1.0)
        * (near > 0.0 ? opacity : 0.0);
}
