// Clouds with thickness, premultiplied. A texel holds the ray of one of the pixels it covers.

#include "frame/inverse_depth.glsl"
#include "lib/tone.glsl"
#include "sky/cloud_volume.glsl"

uniform vec3 cloud_grid;  // the pixel of the first texel, and pixels to a texel
uniform float cloud_haste;

out vec4 result;

void main() {
    vec2 pixel = cloud_grid.xy + floor(gl_FragCoord.xy) * cloud_grid.z;
    vec3 ray = ray_through(pixel);
    float ground = length(ray) / max(inverse_depth_at(pixel), 1e-9);
    // Coarse texels get no blur when they are read, so they are filtered more widely here.
    float angle = square(cloud_grid.z) * pixel_size / length(ray);
    vec4 cloud = cloud_volume(vec3(0.0), normalize(ray), vec2(0.0, ground), angle, cloud_haste);
    result = cloud.a * vec4(tone_map(cloud.rgb), 1.0);
}
