// Linear colour to sRGB.

#include "lib/tone.glsl"

uniform sampler2D linear_picture;
uniform ivec2 corner;  // where it begins in the target

out vec4 pixel;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy) - corner;
#if TOP_ROW_FIRST
    texel.y = textureSize(linear_picture, 0).y - 1 - texel.y;
#endif
    vec3 color = texelFetch(linear_picture, texel, 0).rgb;
    pixel = vec4(linear_to_srgb(color), 1.0);
}
