// A finished frame as a key frame: sRGB colour, and in alpha how its lightness curves, from which
// warp.frag restores what a bilinear fetch blurs away.

#include "lib/tone.glsl"

uniform sampler2D linear_picture;

out vec4 texel;

// Near enough to sRGB for a correction, and cheaper.
float lightness(vec3 color) { return sqrt(max(dot(color, vec3(0.3, 0.6, 0.1)), 0.0)); }

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), last = textureSize(linear_picture, 0) - 1;
    ivec2 low = max(pixel - 1, 0), high = min(pixel + 1, last);
    vec3 color = texelFetch(linear_picture, pixel, 0).rgb;
    float around = lightness(texelFetch(linear_picture, ivec2(low.x, pixel.y), 0).rgb)
        + lightness(texelFetch(linear_picture, ivec2(high.x, pixel.y), 0).rgb)
        + lightness(texelFetch(linear_picture, ivec2(pixel.x, low.y), 0).rgb)
        + lightness(texelFetch(linear_picture, ivec2(pixel.x, high.y), 0).rgb);
    texel = vec4(linear_to_srgb(color), 0.5 + 4.0 * lightness(color) - around);
}
