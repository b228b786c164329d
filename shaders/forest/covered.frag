// Marks, with the greatest depth, the pixels that the trees' layer covers at all.

uniform sampler2D tree_light;

void main() { gl_FragDepth = float(texelFetch(tree_light, ivec2(gl_FragCoord.xy), 0).a > 0.0); }
