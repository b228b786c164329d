// Tone mapping and false colours. All colours are linear.

#include "light/facets.glsl"

// The curve is straight up to the knee, so that filtering before it equals averaging after it.
vec3 tone_map(vec3 light) {
    const float KNEE = 0.55;  // by eye: sunlit grass and rock lie below it, and snow above
    const float SHOULDER = 1.0 - KNEE;  // leaves no kink, and ends at one
    vec3 over = max(light - KNEE, 0.0);
    return clamp(light, 0.0, KNEE) + SHOULDER * over * inversesqrt(over * over + SHOULDER * SHOULDER);
}

// The tone stage: the mean over a pixel whose light is not spread evenly.
vec3 tone_map(Radiance radiance) {
    vec3 color = radiance.evenness * tone_map(radiance.light / radiance.evenness);
    return mix(color, tone_map(color + radiance.glint), radiance.glitter);
}

// The constants of both directions are those of IEC 61966-2-1.
vec3 srgb_to_linear(vec3 color) {
    color = max(color, 0.0);
    return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), step(0.04045, color));
}

vec3 linear_to_srgb(vec3 color) {
    color = clamp(color, 0.0, 1.0);
    vec3 curve = 1.055 * pow(max(color, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    return min(mix(12.92 * color, curve, step(0.0031308, color)), 1.0);
}
