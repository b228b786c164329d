// The weighted mean that a sum of samples stands for. A pixel with none keeps what it had.

uniform sampler2D source;

out vec4 result;

void main() {
    vec4 sum = texelFetch(source, ivec2(gl_FragCoord.xy), 0);
    if (sum.a <= 0.0) discard;
    result = sum / sum.a;
}
