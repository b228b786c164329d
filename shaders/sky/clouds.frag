// The flat layer, premultiplied. It is seen foreshortened, so a texel can be CLOUD_COLUMNS wide.

#include "frame/surface.glsl"
#include "lib/tone.glsl"
#include "sky/cloud_sheet.glsl"

out vec4 result;

void main() {
    vec2 pixel = gl_FragCoord.xy * vec2(CLOUD_COLUMNS, 1.0);
    float near = ray_through(pixel).y / cloud_height;
    Surface layer = surface_from(pixel, vec3(near, vec2(ray_x.y, ray_y.y) / cloud_height));
    vec2 across = (0.5 + 0.5 * float(CLOUD_COLUMNS)) * layer.step_x.xz;
    vec4 cloud = cloud_sheet(
        layer.position, layer.view, layer.range, texture_ellipse(across, layer.step_y.xz));
    result = vec4(tone_map(cloud.rgb), 1.0) * (near > 0.0 ? cloud.a : 0.0);
}
