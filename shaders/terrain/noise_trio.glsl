// Three noises of different sizes, from which a landform is made.

#include "lib/math.glsl"
#include "lib/noise.glsl"

// Value and gradient of each, as columns. `cosines` and `sines` turn and scale metres into cells,
// whose second coordinate is then stretched. `xs` and `ys` are the eye's place in its cell.
mat3 noise_trio(vec2 offset, vec3 cosines, vec3 sines, vec3 stretch, vec3 xs, vec3 ys, uvec3 keys) {
    vec3 x = cosines * offset.x - sines * offset.y + xs;
    vec3 y = stretch * (cosines * offset.y + sines * offset.x) + ys;
    mat3 rows = transpose(mat3(
        gradient_noise(vec2(x.x, y.x), keys.x), gradient_noise(vec2(x.y, y.y), keys.y),
        gradient_noise(vec2(x.z, y.z), keys.z)));
    vec3 by_y = stretch * rows[2];
    return transpose(mat3(rows[0], cosines * rows[1] + sines * by_y, cosines * by_y - sines * rows[1]));
}

// A smoothstep over a band, of a value with its gradient.
vec3 rising(vec2 band, vec3 value) {
    float scale = 1.0 / (band.y - band.x), t = saturate((value.x - band.x) * scale);
    return vec3(t * t * (3.0 - 2.0 * t), 6.0 * scale * t * (1.0 - t) * value.yz);
}
