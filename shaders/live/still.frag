// A key frame from its own pose.

uniform sampler2D key_frame;

out vec4 pixel;

void main() {
    pixel = vec4(texelFetch(key_frame, ivec2(gl_FragCoord.xy), 0).rgb, 1.0);
}
