// A quadtree patch: a grid that morphs into the next coarser one, displaced by the terrain.

#include "terrain/relief.glsl"

in vec2 vertex;  // counted in cells
in vec3 placing;  // the corner, in metres from the anchor, and the vertex spacing: all exact
in vec3 morphing;  // where it starts and ends, and the patch's colour on a checkerboard

uniform mat4 view_projection;
uniform vec2 anchor;  // a round position, from the eye
uniform vec3 lod_eye;  // where levels were chosen from, from the eye; and the clearance
uniform float eye_altitude, floor_altitude;
uniform vec4 extent;  // the heightmap's west, north, east and south edges, from the eye
uniform float wall_base;

out vec2 grid;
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

    // Depth goes by the logarithm of distance, which 24 bits resolve from 1 mm to 10,000 km. It is
    // exact at the vertices only, but triangles are small and the ground does not cross itself.
    gl_Position = view_projection * vec4(offset.x, altitude - eye_altitude, offset.y, 1.0);
    float ahead = gl_Position.w;
    gl_Position.z = ahead > 1e-3 ? (log2(ahead * 1e3) / 17.0 - 1.0) * ahead : ahead - 2e-3;

    grid = vertex;
    patch_look = vec2(log2(placing.z), morphing.z);
}
