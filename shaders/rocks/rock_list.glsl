// Where the rocks are, and the shade they cast as plain spheres.

#include "lib/math.glsl"

layout(std140) uniform Rocks {
    vec4 rock_spheres[16];  // centre from the eye, and radius
    uvec4 rock_keys[16];
};
uniform int rock_count;

// (sun, sky) that the rocks leave, but for the one that the point is on.
vec2 rock_shade(vec3 position, vec3 sun, int own) {
    vec2 shade = vec2(1.0);
    int index = 0;
    do {
        vec4 sphere = rock_spheres[index];
        vec3 to_center = (sphere.xyz - position) / sphere.w;
        float ahead = max(dot(to_center, sun), 0.0), blur = 0.1 + 0.02 * ahead;
        float sunlit = smoothstep(1.0 - blur, 1.0 + blur, distance(to_center, ahead * sun));
        float open = 1.0 - 0.8 / max(square(dot(to_center, to_center)), 1.0);
        if (index != own) shade *= vec2(mix(1.0, sunlit, smoothstep(0.0, 0.3, ahead)), open);
    } while (++index < rock_count);
    return shade;
}
