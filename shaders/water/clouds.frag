// The clouds that mirrored rays meet. Premultiplied.

#include "water/panorama.glsl"
#if CLOUD_VOLUME
#include "sky/cloud_volume.glsl"
#else
#include "sky/cloud_sheet.glsl"
#endif

uniform sampler2D mirror_hits;
uniform float cloud_texel;  // in the panorama's texels

in vec2 screen;
out vec4 result;

const float STEP_SCALE = 2.5;  // as much as these texels are larger than the picture's

void main() {
    vec3 ray = mirrored_ray(screen);
#if CLOUD_VOLUME
    vec3 origin = vec3(0.0, -2.0 * mirror_height, 0.0);
    float angle = square(cloud_texel) * max(mirror_heading.z / mirror_size.x, rise_per_texel(ray.y));
    float end = textureLod(mirror_hits, screen, 0.0).y < 1.0 ? 1e9 : 0.0;  // or all behind land
    vec4 cloud = cloud_volume(origin, ray, vec2(mirror_height / ray.y, end), angle, STEP_SCALE);
#else
    float run = length(ray.xz), path = (cloud_height + 2.0 * mirror_height) / ray.y;
    vec2 heading = ray.xz / run;
    vec2 spans = cloud_texel * path
        * vec2(run * mirror_heading.z / mirror_size.x, rise_per_texel(ray.y) / (run * ray.y));
    vec3 position = vec3(path * ray.xz, cloud_height).xzy;
    vec4 cloud = cloud_sheet(
        position, ray, path, texture_ellipse(spans.x * perpendicular(heading), spans.y * heading));
    if (cloud_height < -mirror_height) cloud = vec4(0.0);  // under the water
#endif
    result = cloud.a * vec4(cloud.rgb, 1.0);
}
