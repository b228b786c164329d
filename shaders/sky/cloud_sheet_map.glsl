// Reads the cached map of the clouds.

uniform sampler2D cloud_map;
uniform vec3 cloud_map_frame;  // the eye's place in the map, and maps per metre
uniform float cloud_cover, cloud_shadow;
uniform float cloud_height;  // above the eye

// Maps from the eye over which the map gives way to its mean. The eye is up to 1/16 off its centre.
const vec2 MAP_FRINGE = vec2(0.33, 0.43);
const float TYPICAL_DENSITY = 0.5;
const float CLOUD_DEPTH = 250.0;  // metres over which the layer fades against ground; by eye
const float LOWEST_SUN = 0.15;  // sine of its elevation; a lower sun would look past the map's edge

// (opacity, density).
vec2 cloud_map_at(vec2 offset) {
    vec2 reach = abs(offset * cloud_map_frame.z);
    vec2 mapped = textureLod(cloud_map, cloud_map_frame.xy + offset * cloud_map_frame.z, 0.0).xy;
    float beyond = smoothstep(MAP_FRINGE.x, MAP_FRINGE.y, max(reach.x, reach.y));
    return mix(mapped, vec2(cloud_cover, TYPICAL_DENSITY), beyond);
}

// The share of the sun's light that reaches a point.
float sun_past_clouds(vec3 position, vec3 sun) {
    float rise = cloud_height - position.y;
    vec2 above = position.xz + sun.xz * rise / max(sun.y, LOWEST_SUN);
    return 1.0 - cloud_shadow * smoothstep(0.0, CLOUD_DEPTH, rise) * cloud_map_at(above).x;
}

// Whether a ray crosses the layer before it meets a surface with this inverse depth.
bool behind_clouds(vec3 ray, float near) { return ray.y / cloud_height > near; }
