// The colours of a debug view that shows a number.

#include "lib/math.glsl"
#include "lib/tone.glsl"

uniform vec3 ramp_colors[5];  // sRGB
uniform vec2 ramp_range;
uniform sampler2D rock_hits;

vec3 ramp(float value) {
    float place = 4.0 * saturate((value - ramp_range.x) / (ramp_range.y - ramp_range.x));
    int lower = min(int(place), 3);
    return srgb_to_linear(mix(ramp_colors[lower], ramp_colors[lower + 1], place - float(lower)));
}

// The octaves that this pixel's ray evaluated in rocks, or `behind` if it entered no shell.
vec3 rock_work(vec3 behind) {
#if ROCKS
    float evaluations = texelFetch(rock_hits, ivec2(gl_FragCoord.xy), 0).z;
    if (evaluations > 0.0) return ramp(log2(evaluations));
#endif
    return behind;
}
