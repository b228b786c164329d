// A quadtree patch: a grid that morphs into the next coarser one, displaced by the terrain.

#include "lib/log_depth.glsl"
#include "terrain/relief.glsl"

in vec2 vertex;  // counted in cells
in vec3 placing;  // the corner, in metres from the anchor, and the vertex spacing: all exact
in vec3 morphing;  // where it starts and ends, and the patch's colour on a checkerboard

uniform mat4 view_projection;
uniform vec2 anchor;  // a round position, from the eye
uniform vec3 lod_eye;  // where levels were chosen from, from the eye; and the clearance
uniform float eye_altitude, floor_altitude;

out vec2 grid;
out vec2 ground_offset;
flat out vec2 patch_look;  // level, and which colour of a checkerboard

void main() {
    float spacing = placing.z;
    float range = max(distance(placing.xy + vertex * spacing + anchor, lod_eye.xy), lod_eye.z);
    float morph = saturate((range - morphing.x) / (0.999 * morphing.y - morphing.x));
    vec2 offset = (placing.xy + (vertex - morph * mod(vertex, 2.0)) * spacing) + anchor;
    spacing *= 1.0 + morph;

#if HEIGHTMAP
    vec2 inside = clamp(offset, extent.xy, extent.zw), beyond = abs(offset - inside);
    offset = inside;
#endif
    float altitude = max(relief_on_grid(offset, spacing).height, floor_altitude);
#if HEIGHTMAP
    altitude = mix(altitude, wall_base, saturate(max(beyond.x, beyond.y) / spacing - 1.0));
#endif

    // Depth is exact at the vertices only, but triangles are small and never cross each other.
    gl_Position = view_projection * vec4(offset.x, altitude - eye_altitude, offset.y, 1.0);
    float ahead = gl_Position.w;
    gl_Position.z = ahead > NEAREST ? (2.0 * log_depth(ahead) - 1.0) * ahead : ahead - 2.0 * NEAREST;

    grid = vertex;
    ground_offset = offset;
    patch_look = vec2(log2(placing.z), morphing.z);
}
