uniform sampler2D linear_picture;

out vec4 pixel;

// Linear colour to the 8-bit sRGB that the screen shows.
void main() {
    vec3 color = clamp(texelFetch(linear_picture, ivec2(gl_FragCoord.xy), 0).rgb, 0.0, 1.0);
    vec3 curve = 1.055 * pow(max(color, 1e-4), vec3(1.0 / 2.4)) - 0.055;
    pixel = vec4(mix(color * 12.92, curve, step(0.0031308, color)), 1.0);
}
