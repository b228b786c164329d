// Patches of ruffled and of calm water.

#include "frame/filter.glsl"
#include "lib/noise.glsl"

uniform vec4 gust_origins;  // the eye's place in its cell, in each of two octaves
uniform uvec2 gust_keys;
uniform vec2 gust_frequencies;  // cells per metre
uniform float gust_lull;  // the share of the waves that is left between gusts

// By eye: the second octave's amplitude, and the deviation of a patch's border.
const float FINE_GUSTS = 0.45, GUST_BORDER = 0.13;
// Calm patches show more than their share of a pixel that holds both kinds. Fitted.
const float MIXED_CALM = 0.8;
const float NOISE_DEVIATION = 0.3;  // of `gradient_noise`

// The share of the waves' height that the wind raises here.
float gust_at(vec2 offset, Footprint footprint) {
    vec2 noises = vec2(
        gradient_noise(offset * gust_frequencies.x + gust_origins.xy, gust_keys.x).x,
        gradient_noise(offset * gust_frequencies.y + gust_origins.zw, gust_keys.y).x);
    vec2 amplitudes = vec2(1.0, FINE_GUSTS);
    vec2 kept = vec2(
        octave_fade(footprint, gust_frequencies.x), octave_fade(footprint, gust_frequencies.y));
    float lost = square(NOISE_DEVIATION) * dot(amplitudes * amplitudes, 1.0 - kept * kept);
    float windy = normal_below(dot(amplitudes * kept, noises) * inversesqrt(square(GUST_BORDER) + lost));
    windy *= 1.0 - MIXED_CALM * (1.0 - windy) * lost / (lost + square(GUST_BORDER));
    return mix(gust_lull, 1.0, windy * windy);
}
