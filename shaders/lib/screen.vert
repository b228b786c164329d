// One triangle over the whole target, at a depth that picks which pixels a pass runs on.

#ifndef SCREEN_DEPTH
#define SCREEN_DEPTH 0  // in sixteenths of the depth range
#endif
#ifdef VARIED_DEPTH
uniform float screen_depth;  // so that one program serves several depths
#else
const float screen_depth = float(SCREEN_DEPTH);
#endif

out vec2 screen;  // 0 to 1, from the bottom left

void main() {
    screen = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = vec4(2.0 * screen - 1.0, screen_depth / 8.0 - 1.0, 1.0);
}
