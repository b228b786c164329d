// Marks, with the least depth, the pixels in which no further tree could show.

#include "forest/constants.glsl"

uniform sampler2D tree_light;

void main() {
    if (texelFetch(tree_light, ivec2(gl_FragCoord.xy), 0).a < OPAQUE_LAYER) discard;
}
