// What a card shows in a pixel.

uniform sampler2DArray sprigs;

in vec3 sprig_place;
in vec3 across;

// Premultiplied: brightness under the sky, wood, brightness in the sun, and coverage.
vec4 sprig_texel(float bias) {
    vec4 texel = texture(sprigs, sprig_place, bias);
    float overlap = min(across.x + across.z, across.y) - max(across.x - across.z, -across.y);
    return texel * vec4(2.0, 1.0, 2.0, 1.0) * clamp(0.5 * overlap / across.z, 0.0, 1.0);
}
