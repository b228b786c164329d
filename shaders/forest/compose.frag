// Lays the trees' layer over the picture, through the air.

#include "forest/constants.glsl"
#include "frame/inverse_depth.glsl"
#include "frame/outputs.glsl"
#include "ground/ramp.glsl"
#include "sky/air.glsl"
#if CLOUDS
#include "sky/cloud_picture.glsl"
#endif

uniform sampler2D tree_light, tree_depth;
uniform float tree_height;

const float IN_FRONT = 1.15;  // of the trees' inverse depth: ground this near is a ridge before them

#if CLOUDS
// The clouds' picture reaches to the ground or the sky, and a tree gets its share of the way.
vec3 under_clouds(vec3 color, vec2 pixel, vec3 ray, float near) {
    const float WAY_TO_SKY = 3000.0;  // metres that count as the whole way to the sky; by eye
    float ground = inverse_depth_at(pixel);
    vec4 cloud = clouds_before(pixel, ground);
    float share = behind_clouds(ray, near) ? saturate(max(ground, 1.0 / WAY_TO_SKY) / near) : 0.0;
    return mix(cloud.rgb / (cloud.a + 1e-6), color, pow(max(1.0 - cloud.a, 1e-4), share));
}
#endif

void main() {
    vec2 pixel = gl_FragCoord.xy;
    vec4 layer = texelFetch(tree_light, ivec2(pixel), 0);
    float weight = 1.0 / (layer.a + 1e-6), coverage = min(layer.a / OPAQUE_LAYER, 1.0);
    vec2 ranges = weight * texelFetch(tree_depth, ivec2(pixel), 0).xy;
    vec3 ray = ray_through(pixel), view = normalize(ray);
#if ROWS > 1
    float above = inverse_depth_at(pixel + vec2(0.0, 2.0 / 3.0));
    float limit = IN_FRONT * max(ranges.y * length(ray) / tree_height, above);
    vec2 rows = vec2(inverse_depth_at(pixel), inverse_depth_at(pixel - vec2(0.0, 2.0 / 3.0)));
    coverage *= 1.0 - dot(vec2(0.45, 0.25), step(limit, rows));
#endif
    float range = ranges.x * tree_height;
    Radiance radiance = Radiance(weight * layer.rgb, 1.0, vec3(0.0), 0.0);
    radiance = through_air(radiance, range * view, view, range);
#if VIEW == VIEW_ALBEDO
    vec3 color = weight * layer.rgb;
#elif VIEW == VIEW_DEPTH
    vec3 color = ramp(log2(max(range, 1e-9)) / log2(10.0));
#else
    vec3 color = tone_map(radiance.light);
#endif
#if CLOUDS && VIEW == VIEW_SHADED
    color = under_clouds(color, pixel, ray, length(ray) / max(range, 1e-3));
#endif
    picture = coverage * vec4(color, 1.0);
}
