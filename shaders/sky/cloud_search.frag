// One for a ray that comes near a cloud, and else zero. The rays are several pixels apart, so the
// clouds are swollen by more than could fit between them.

#include "sky/cloud_billows.glsl"
#include "sky/cloud_span.glsl"

uniform vec3 search_grid;  // the pixel of the first texel, and pixels to a texel

out float near_cloud;

// The swelling: for the fine billows, in their deviations; and in spacings of the rays.
const float FINE_REACH = 2.0, SPACING_REACH = 0.8;
const float STRIDE = 0.6, SHORTEST_STEP = 80.0;  // of the way to the surface; metres
const int MOST_SEARCH_STEPS = 40;  // a ray that needs more counts as near

void main() {
    vec3 ray = ray_through(search_grid.xy + floor(gl_FragCoord.xy) * search_grid.z);
    float angle = search_grid.z * pixel_size / length(ray);
    ray = normalize(ray);
    vec2 span = cloud_span(vec3(0.0), ray, vec2(0.0, 1e9));
    Detail detail = Detail(1.0, cloud_billows * BILLOW_HEIGHTS, 0.0);
    float range = span.x, outside;
    int steps = 0;
    do {
        float swelling = FINE_REACH * detail.billows.y + SPACING_REACH * angle * range;
        outside = -depths_at(range * ray, detail, 1).y - swelling;
        range += max(STRIDE * (outside + swelling), SHORTEST_STEP);
    } while (++steps < MOST_SEARCH_STEPS && outside > 0.0 && range < span.y);
    // Rays near the horizon miss the layer, or pass the far limit, while their neighbours do not.
    bool grazing = span.y - span.x < cloud_thickness;
    near_cloud = float(outside <= 0.0 || range < span.y || grazing);
}
