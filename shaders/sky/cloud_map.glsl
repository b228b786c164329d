// Reads the cached map of the clouds: (opacity, density).

uniform sampler2D cloud_map;
uniform vec3 cloud_map_frame;  // the eye's place in the map, and maps per metre
uniform float cloud_cover;

vec2 cloud_map_at(vec2 offset) {
    vec2 reach = abs(offset * cloud_map_frame.z);
    vec2 mapped = textureLod(cloud_map, cloud_map_frame.xy + offset * cloud_map_frame.z, 0.0).xy;
    return mix(mapped, vec2(cloud_cover, 0.5), smoothstep(0.33, 0.43, max(reach.x, reach.y)));
}
