// Only inverse depth is rasterised; shading comes later, once a pixel.

#if MAP_HOLES
#include "terrain/heightmap.glsl"
#endif

in vec2 grid;
in vec2 ground_offset;
flat in vec2 patch_look;

layout(location = 0) out float inverse_depth;
#if MESH_VIEW
layout(location = 1) out vec4 mesh;  // level, patch, pixels to the nearest edge
#endif

void main() {
#if MAP_HOLES
    if (outside_map(ground_offset)) discard;
#endif
    inverse_depth = gl_FragCoord.w;
#if MESH_VIEW
    vec3 lines = vec3(grid, grid.x + grid.y);
    vec3 pixels = abs(fract(lines + 0.5) - 0.5) / max(fwidth(lines), 1e-6);
    mesh = vec4(patch_look, min(min(pixels.x, pixels.y), pixels.z), 0.0);
#endif
}
