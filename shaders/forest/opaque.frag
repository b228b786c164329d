// Marks, with the least depth, the pixels in which no further tree could show.

uniform sampler2D tree_light;

const float OPAQUE = 0.96;  // as in compose.frag

void main() {
    if (texelFetch(tree_light, ivec2(gl_FragCoord.xy), 0).a < OPAQUE) discard;
}
