// Clouds with thickness, premultiplied. A texel holds the ray of one of the pixels it covers.

#include "frame/inverse_depth.glsl"
#include "lib/tone.glsl"
#include "sky/cloud_volume.glsl"

uniform vec3 cloud_grid;  // the pixel of the first texel, and pixels to a texel
uniform float step_scale;
uniform float ray_width;  // pixels
uniform float ground_ends_rays;  // one or zero

out vec4 result;

void main() {
    vec2 pixel = cloud_grid.xy + floor(gl_FragCoord.xy) * cloud_grid.z;
    vec3 ray = ray_through(pixel);
    float ground = length(ray) / max(ground_ends_rays * inverse_depth_at(pixel), 1e-9);
    float angle = ray_width * pixel_size / length(ray);
    vec4 cloud = cloud_volume(vec3(0.0), normalize(ray), vec2(0.0, ground), angle, step_scale);
    result = cloud.a * vec4(tone_map(cloud.rgb), 1.0);
}
