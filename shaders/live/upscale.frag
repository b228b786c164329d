// Temporal upscaling: a small, jittered frame is blended into the last result, which has the
// window's size. A pixel takes the more of the new frame, the nearer one of its samples falls.

#include "frame/history.glsl"

uniform sampler2D picture;
uniform vec2 jitter;  // of the picture's samples, in its own pixels, right and up
uniform float blend;  // the new frame's share where a sample falls on the pixel; one without history
uniform float sigma;  // of the Gaussian that says how near that is, in the window's pixels

out vec4 result;

const float SPREAD = 1.5;  // standard deviations that history may lie from the mean around the pixel
const float LEAST_SHARE = 0.25;  // of `blend`

void main() {
    vec2 size = vec2(textureSize(history, 0)), small = vec2(textureSize(picture, 0));
    vec2 place = gl_FragCoord.xy / size * small - jitter, nearest = floor(place) + 0.5;
    vec3 mean = vec3(0.0), squares = vec3(0.0);
    for (int i = 0; i < 9; i++) {
        vec2 shift = vec2(i % 3 - 1, i / 3 - 1);
        vec3 color = TO_YCOCG * textureLod(picture, (nearest + shift) / small, 0.0).rgb;
        mean += color / 9.0;
        squares += color * color / 9.0;
    }
    vec3 fresh = TO_YCOCG * max(cubic_at(picture, place / small), 0.0);
    vec2 miss = (place - nearest) * size / (small * sigma);
    float share = blend * max(exp(-0.5 * dot(miss, miss)), LEAST_SHARE);
    vec4 past = past_of(gl_FragCoord.xy, mean, SPREAD * sqrt(max(squares - mean * mean, 0.0)));
    result = vec4(FROM_YCOCG * mix(past.rgb, fresh, past.a > 0.0 && blend < 1.0 ? share : 1.0), 1.0);
}
