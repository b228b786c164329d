// The clouds that mirrored rays meet before any land. Premultiplied.

#include "sky/cloud_sheet.glsl"
#include "water/panorama.glsl"

uniform float cloud_texel;  // in the panorama's texels

in vec2 screen;
out vec4 result;

void main() {
    vec3 ray = mirrored_ray(screen);
    float run = length(ray.xz), path = (cloud_height + 2.0 * mirror_height) / ray.y;
    vec2 heading = ray.xz / run;
    vec2 spans = cloud_texel * path
        * vec2(run * mirror_heading.z / mirror_size.x, rise_per_texel(ray.y) / (run * ray.y));
    vec3 position = vec3(path * ray.xz, cloud_height).xzy;
    vec4 cloud = cloud_sheet(
        position, ray, path, texture_ellipse(spans.x * perpendicular(heading), spans.y * heading));
    result = vec4(cloud.rgb, 1.0) * (cloud_height > -mirror_height ? cloud.a : 0.0);
}
