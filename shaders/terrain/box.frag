// A box's edge, faint where the ground hides it.

uniform sampler2D surfaces;

in vec3 color;
out vec4 result;

void main() {
    bool hidden = texelFetch(surfaces, ivec2(gl_FragCoord.xy), 0).x > gl_FragCoord.w;
    result = vec4(color, hidden ? 0.05 : 0.75);
}
