// A box's edge, faint where the ground hides it.

#include "frame/inverse_depth.glsl"

in vec3 color;
out vec4 result;

const float OPACITY = 0.75, HIDDEN_OPACITY = 0.05;  // by eye

void main() {
    bool hidden = inverse_depth_at(gl_FragCoord.xy) > gl_FragCoord.w;
    result = vec4(color, hidden ? HIDDEN_OPACITY : OPACITY);
}
