// A box's edge, faint where the ground hides it.

#include "frame/inverse_depth.glsl"

in vec3 color;
out vec4 result;

void main() {
    bool hidden = inverse_depth_at(vec2(0.0)) > gl_FragCoord.w;
    result = vec4(color, hidden ? 0.05 : 0.75);
}
