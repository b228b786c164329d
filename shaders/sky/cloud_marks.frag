// Marks the texels of a picture of the clouds that need a march, with the greatest depth. The depth
// test then spares the others. Clouds close enough to look soft are marched in a picture with half
// as many texels each way, and copied from there.

#include "frame/inverse_depth.glsl"
#include "sky/cloud_span.glsl"

uniform sampler2D near_clouds;  // from cloud_search.frag
uniform sampler2D soft_clouds;
uniform vec3 cloud_grid, search_grid, soft_grid;  // the pixel of the first texel, and pixels to one
uniform float soft_range;  // metres within which a cloud looks soft

out vec4 result;

const float SOFT_OVERLAP = 1.15;  // the soft picture reaches this much further, for its border's sake

vec4 read_grid(sampler2D source, vec3 grid, vec2 pixel) {
    return textureLod(source, ((pixel - grid.xy) / grid.z + 0.5) / vec2(textureSize(source, 0)), 0.0);
}

void main() {
    vec2 pixel = cloud_grid.xy + floor(gl_FragCoord.xy) * cloud_grid.z;
    vec3 ray = ray_through(pixel);
    float last = cloud_span(vec3(0.0), normalize(ray), vec2(0.0, 1e9)).y;
    bool near_cloud = read_grid(near_clouds, search_grid, pixel).x > 0.0;
#if SOFT_CLOUDS
    gl_FragDepth = float(near_cloud && last < SOFT_OVERLAP * soft_range);
    result = vec4(0.0);
#else
    float near = inverse_depth_at(pixel);
    bool soft = near <= 0.0 && last > 0.0 && last < soft_range;
    gl_FragDepth = float(near_cloud && !soft && behind_clouds(ray, max(near, 1e-9)));
    result = soft ? read_grid(soft_clouds, soft_grid, pixel) : vec4(0.0);
#endif
}
