// Tone mapping and false colours. All colours are linear.

// The curve is straight up to the knee, so that filtering before it equals averaging after it.
vec3 tone_map(vec3 light) {
    const float KNEE = 0.55;
    vec3 over = max(light - KNEE, 0.0);
    return clamp(light, 0.0, KNEE) + (1.0 - KNEE) * over * inversesqrt(over * over + 0.2025);
}

// The mean over a pixel whose light comes from only this share of it, as from flecks of snow.
vec3 tone_map(vec3 light, float share) { return share * tone_map(light / share); }

vec3 srgb_to_linear(vec3 color) {
    color = max(color, 0.0);
    return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), step(0.04045, color));
}

vec3 linear_to_srgb(vec3 color) {
    color = clamp(color, 0.0, 1.0);
    vec3 curve = 1.055 * pow(max(color, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    return min(mix(12.92 * color, curve, step(0.0031308, color)), 1.0);
}
