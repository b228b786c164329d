// Puts the ground's samples where they belong. A pixel shaded the ground above or below its point
// on the mesh, which is seen a little off its centre. Each pixel is a Gaussian mean of the samples
// around it, taken at their true places. The Gaussian is wider on crests and borders, whose
// sharpness no filtering of the octaves removes.

#include "frame/camera.glsl"
#include "frame/sample_code.glsl"
#include "lib/math.glsl"

uniform sampler2D ground_samples;

out vec4 result;

// Pixels, at a softness of zero: the narrowest Gaussian that still interpolates between samples.
const float SHARP_SIGMA = 0.34;
// Pixels, at a softness of one; and how much of its miss a sample is moved. Tuned.
const float SOFT_SIGMA = 0.66, SHIFT = 0.9;

vec4 sample_at(vec2 shift) {
    return textureLod(ground_samples, (gl_FragCoord.xy + shift) * pixel_step, 0.0);
}

// `up` is how far a miss of one moves a sample on the screen.
vec4 weighted(vec4 texel, vec2 shift, vec2 up, float falloff) {
    vec2 place = shift + coded_miss(texel.a) * up;
    return vec4(texel.rgb, 1.0) * (texel.a > 0.0 ? exp2(falloff * dot(place, place)) : 0.0);
}

void main() {
    vec3 ray = ray_through(gl_FragCoord.xy), forward = cross(ray_y, ray_x) / square(pixel_size);
    vec3 rise = vec3(0.0, 1.0, 0.0) - forward.y * ray;
    vec2 up = SHIFT * vec2(dot(rise, ray_x), dot(rise, ray_y)) / pixel_size;

    vec4 own = sample_at(vec2(0.0));
    float falloff = -0.5 / (log(2.0) * square(mix(SHARP_SIGMA, SOFT_SIGMA, coded_softness(own.a))));
    // The row that the own sample's miss points away from holds the nearest one.
    vec2 away = vec2(0.0, coded_miss(own.a) * up.y > 0.0 ? -1.0 : 1.0);
    vec4 next = sample_at(away), beyond = sample_at(2.0 * away);
    beyond.a = next.a > 0.0 ? beyond.a : 0.0;  // further into the sky, nothing was written
    const float OWN_WEIGHT = 1e-4;  // decides only where no sample is near
    vec4 sum = OWN_WEIGHT * vec4(own.rgb, 1.0) + weighted(own, vec2(0.0), up, falloff)
        + weighted(sample_at(vec2(-1, 0)), vec2(-1, 0), up, falloff)
        + weighted(sample_at(vec2(1, 0)), vec2(1, 0), up, falloff)
        + weighted(sample_at(-away), -away, up, falloff)
        + weighted(next, away, up, falloff) + weighted(beyond, 2.0 * away, up, falloff);
    result = own.a > 0.0 ? sum / sum.a : vec4(0.0);
}
