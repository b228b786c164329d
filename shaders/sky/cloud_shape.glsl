// The broad shape of clouds with thickness: the denser their spectral texture, the taller they are.

#include "lib/math.glsl"

uniform sampler2D cloud_map;
uniform vec3 cloud_map_frame;  // the eye's place in the map, and maps per metre
uniform float cloud_edge;  // the map's value at a cloud's edge
uniform float cloud_height;  // of their base, above the eye
uniform float cloud_thickness, cloud_shadow;

// All by eye. Metres into a cloud for each deviation of the map. The deviations that it takes to
// reach the top; a higher value counts for less and less, so that no top is cut flat.
const float METRES_PER_DEVIATION = 480.0, TOP_DEVIATIONS = 2.1;
const float BELLY = 0.14, BELLY_DEVIATIONS = 0.45;  // the share of the height where a cloud is widest
const float SHADOW_HEIGHT = 0.2, SHADOW_WIDTH = 110.0;  // of the thickness; metres of its edge
const float LOWEST_SUN = 0.03;  // sine of its elevation

// Deviations above a cloud's edge.
float cloud_density_at(vec2 offset) {
    return textureLod(cloud_map, cloud_map_frame.xy + offset * cloud_map_frame.z, 0.0).x - cloud_edge;
}

// Roughly the metres from a cloud's surface, positive inside, at this share of the thickness.
float cloud_depth(float density, float height) {
    density *= inversesqrt(1.0 + square(max(density, 0.0) / TOP_DEVIATIONS));
    float up = max(height - BELLY, 0.0) / (1.0 - BELLY), down = max(1.0 - height / BELLY, 0.0);
    float needed = TOP_DEVIATIONS * up * (0.6 + 0.55 * up) + BELLY_DEVIATIONS * down * down;
    return METRES_PER_DEVIATION * (density - needed);
}

// The share of the sun's light that reaches a point. One slice through the clouds stands for them.
float sun_past_clouds(vec3 position, vec3 sun) {
    float height = max((position.y - cloud_height) / cloud_thickness, 0.0) + SHADOW_HEIGHT;
    float rise = cloud_height + height * cloud_thickness - position.y;
    float density = cloud_density_at(position.xz + sun.xz * rise / max(sun.y, LOWEST_SUN));
    return 1.0 - cloud_shadow * normal_below(cloud_depth(density, height) / SHADOW_WIDTH);
}

// Whether a ray enters the layer before it meets a surface with this inverse depth.
bool behind_clouds(vec3 ray, float near) {
    return max(ray.y, 0.0) > near * cloud_height
        && min(ray.y, 0.0) < near * (cloud_height + cloud_thickness);
}
