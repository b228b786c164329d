// Copies the pixels' wetness from where frame/classify.frag left it into a depth buffer.

uniform sampler2D source;

void main() {
    gl_FragDepth = texelFetch(source, ivec2(gl_FragCoord.xy), 0).a;
}
