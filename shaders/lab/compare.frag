// Two pictures on either side of a divider, and their error. Linear colour in and out.

#include "lib/tone.glsl"

#ifndef HEAT
#define HEAT 0
#endif

uniform sampler2D left;
uniform sampler2D right;
uniform sampler2D reference;
uniform int divider;  // the first column of the right side
uniform float refined;  // how far the picture has turned into the reference
uniform vec2 heated;  // 1 for a side that shows its error
uniform float heat_range;
uniform vec3 heat_colors[5];  // sRGB

out vec4 result;

// `share` of the range, over a dim grey copy of the picture that shows where one is looking.
vec3 heat(float share, vec3 picture) {
    float place = 4.0 * clamp(share, 0.0, 1.0);
    vec3 color = heat_colors[0];
    for (int i = 1; i < 5; i++) {
        color = mix(color, heat_colors[i], clamp(place - float(i - 1), 0.0, 1.0));
    }
    return color + 0.14 * dot(picture, vec3(1.0 / 3.0)) * max(1.0 - place, 0.0);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    bool is_left = pixel.x < divider;
    vec3 color = is_left ? texelFetch(left, pixel, 0).rgb : texelFetch(right, pixel, 0).rgb;
    vec3 truth = texelFetch(reference, pixel, 0).rgb;
#if HEAT
    vec3 encoded = linear_to_srgb(color);
    float error = distance(encoded, linear_to_srgb(truth)) / sqrt(3.0);
    color = mix(color, srgb_to_linear(heat(error / heat_range, encoded)), is_left ? heated.x : heated.y);
#endif
    result = vec4(mix(color, truth, refined), 1.0);
}
