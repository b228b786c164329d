// Linear colour to sRGB.

#include "lib/tone.glsl"

uniform sampler2D linear_picture;
uniform ivec2 corner;  // where it begins in the target

out vec4 pixel;

void main() {
    vec3 color = texelFetch(linear_picture, ivec2(gl_FragCoord.xy) - corner, 0).rgb;
    pixel = vec4(linear_to_srgb(color), 1.0);
}
