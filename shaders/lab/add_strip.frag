// One strip of one sample of a running mean; blending does the averaging.

uniform sampler2D source;
uniform ivec2 corner;  // where the strip begins in the target
uniform float weight;

out vec4 result;

void main() {
    result = vec4(texelFetch(source, ivec2(gl_FragCoord.xy) - corner, 0).rgb, weight);
}
