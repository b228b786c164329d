// Where a ray is within the layer of thick clouds.

#include "sky/air.glsl"
#include "sky/cloud_shape.glsl"

// The ranges at which it enters and leaves, between those of `reach` and before the far limit.
vec2 cloud_span(vec3 origin, vec3 ray, vec2 reach) {
    float rise = abs(ray.y) < 1e-6 ? 1e-6 : ray.y, run = length(ray.xz) + 1e-6;
    vec2 crossings = (cloud_height - origin.y + vec2(0.0, cloud_thickness)) / rise;
    float end = min(min(max(crossings.x, crossings.y), reach.y), far / (CLOUD_REACH * run));
    return vec2(clamp(min(crossings.x, crossings.y), reach.x, max(end, reach.x)), end);
}
