// Where the rocks are, and the shade they cast as plain spheres.

#include "lib/math.glsl"

layout(std140) uniform Rocks {
    vec4 rock_spheres[16];  // centre from the eye, and radius
    uvec4 rock_keys[16];
};
uniform int rock_count;

// By eye, in radii: the penumbra at the rock and its growth, and the run over which a shadow sets
// in; and the share of the sky that a rock hides at its foot.
const float PENUMBRA = 0.1, PENUMBRA_GROWTH = 0.02, SHADOW_ONSET = 0.3, ROCK_OCCLUSION = 0.8;

// (sun, sky) that the rocks leave, but for the one that the point is on.
vec2 rock_shade(vec3 position, vec3 sun, int own) {
    vec2 shade = vec2(1.0);
    int index = 0;
    do {
        vec4 sphere = rock_spheres[index];
        vec3 to_center = (sphere.xyz - position) / sphere.w;
        float ahead = max(dot(to_center, sun), 0.0), blur = PENUMBRA + PENUMBRA_GROWTH * ahead;
        float sunlit = smoothstep(1.0 - blur, 1.0 + blur, distance(to_center, ahead * sun));
        float open = 1.0 - ROCK_OCCLUSION / max(square(dot(to_center, to_center)), 1.0);
        sunlit = mix(1.0, sunlit, smoothstep(0.0, SHADOW_ONSET, ahead));
        if (index != own) shade *= vec2(sunlit, open);
    } while (++index < rock_count);
    return shade;
}
