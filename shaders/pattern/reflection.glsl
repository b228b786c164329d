// The light that a user's surface reflects at one point, with no filtering of ours: Lambert's
// diffuse light under a GGX highlight, with Smith's height-correlated masking (Heitz, 2014) and
// Schlick's Fresnel term. Lights are in units in which a white surface facing them shows them.

#include "lib/math.glsl"

uniform vec3 sun_direction, sun_light, ambient_light, bounce_light;
uniform float metalness;

const float DIELECTRIC_REFLECTANCE = 0.04;  // seen head-on
const float LEAST_ALPHA = 0.002;  // a mirror would show a point of infinite brightness
const float LEAST_COSINE = 1e-3;  // a bump may face away from the eye, which sees it all the same

struct Reflection {
    vec3 sun, sky;
};

vec3 fresnel(vec3 head_on, vec3 grazing, float cosine) {
    float away = saturate(1.0 - cosine);
    return mix(head_on, grazing, away * square(square(away)));
}

// The sky above and the ground below, as a wide lobe around this direction sees them.
vec3 surroundings(vec3 direction) {
    return mix(bounce_light, ambient_light, 0.5 + 0.5 * direction.y);
}

// `view` is the unit vector from the eye.
Reflection reflection_of(vec3 albedo, vec2 slope, float roughness, vec3 view) {
    vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));
    vec3 halfway = normalize(sun_direction - view + vec3(0.0, 1e-6, 0.0));
    float lit = saturate(dot(normal, sun_direction)), seen = max(-dot(normal, view), LEAST_COSINE);
    float alpha2 = square(max(square(roughness), LEAST_ALPHA));

    // The sine comes from a cross product, since 1 - cosine^2 loses its digits in a sharp highlight.
    vec3 across = cross(normal, halfway);
    float facets = alpha2 / square(dot(across, across) + alpha2 * square(dot(normal, halfway)));
    float masking = lit * sqrt(mix(square(seen), 1.0, alpha2));
    masking += seen * sqrt(mix(square(lit), 1.0, alpha2));
    vec3 head_on = mix(vec3(DIELECTRIC_REFLECTANCE), albedo, metalness);
    vec3 highlight = 0.5 * facets / masking * fresnel(head_on, vec3(1.0), -dot(view, halfway));

    vec3 diffuse = (1.0 - metalness) * albedo;
    vec3 mirrored = fresnel(head_on, max(head_on, 1.0 - roughness), seen);
    return Reflection(
        (diffuse + highlight) * lit * sun_light,
        diffuse * surroundings(normal) + mirrored * surroundings(reflect(view, normal)));
}
