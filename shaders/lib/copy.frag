// Copies a texture, texel for texel, to where the viewport begins.

uniform sampler2D source;
uniform ivec2 corner;

out vec4 result;

void main() {
    result = texelFetch(source, ivec2(gl_FragCoord.xy) - corner, 0);
}
