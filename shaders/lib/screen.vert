// One triangle over the whole target, at a depth that picks which pixels a pass runs on.

#ifndef SCREEN_DEPTH
#define SCREEN_DEPTH 0
#endif

#ifdef RELAYED  // terrainview/gpu/software.py says why
uniform vec4 relaying[RELAYED];
flat out vec4 relayed[RELAYED];
#endif

out vec2 screen;  // 0 to 1, from the bottom left

void main() {
#ifdef RELAYED
    relayed = relaying;
#endif
    screen = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = vec4(2.0 * screen - 1.0, float(SCREEN_DEPTH) / 8.0 - 1.0, 1.0);  // sixteenths
}
