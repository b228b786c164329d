// Temporal antialiasing, after Brian Karis (2014): a jittered frame is blended into the last result,
// which is first reprojected by depth, and clamped to the colours around the pixel so that it
// leaves no ghost. Linear colour in and out.

#include "frame/history.glsl"

uniform sampler2D picture;
uniform vec2 jitter;  // of the picture's samples, in pixels right and up
uniform float blend;  // the new frame's share
uniform float sigma;  // of the Gaussian that weighs its samples, in pixels
uniform float spread;  // standard deviations that history may lie from the mean around the pixel

out vec4 result;

void main() {
    vec2 size = vec2(textureSize(picture, 0)), pixel = gl_FragCoord.xy;
    vec4 fresh = vec4(0.0);
    vec3 mean = vec3(0.0), squares = vec3(0.0);
    for (int i = 0; i < 9; i++) {
        vec2 shift = vec2(i % 3 - 1, i / 3 - 1), offset = (shift + jitter) / sigma;
        vec3 color = TO_YCOCG * textureLod(picture, (pixel + shift) / size, 0.0).rgb;
        fresh += exp(-0.5 * dot(offset, offset)) * vec4(color, 1.0);
        mean += color / 9.0;
        squares += color * color / 9.0;
    }
    vec4 past = past_of(pixel, mean, spread * sqrt(max(squares - mean * mean, 0.0)));
    result = vec4(FROM_YCOCG * mix(past.rgb, fresh.rgb / fresh.a, past.a > 0.0 ? blend : 1.0), 1.0);
}
