// Linear colour to the 8-bit sRGB that the screen shows.

#include "lib/tone.glsl"

uniform sampler2D linear_picture;

out vec4 pixel;

void main() {
    pixel = vec4(linear_to_srgb(texelFetch(linear_picture, ivec2(gl_FragCoord.xy), 0).rgb), 1.0);
}
