// One sample of a running mean; blending does the averaging.

uniform sampler2D source;
uniform float weight;

out vec4 result;

void main() {
    result = vec4(texelFetch(source, ivec2(gl_FragCoord.xy), 0).rgb, weight);
}
