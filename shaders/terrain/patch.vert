// A patch: a grid, displaced by the terrain. After Filip Strugar's CDLOD, it morphs into coarser
// grids as far as the density map allows. That depends on a vertex's place alone, so patches of any
// two sizes agree along their border.

#include "lib/log_depth.glsl"
#include "terrain/density.glsl"
#include "terrain/relief.glsl"

in vec2 vertex;  // counted in cells
in vec3 placing;  // the corner, in metres from the anchor, and the vertex spacing: all exact
in vec3 lattice;  // the corner in cells of the world's grid; the patch's colour on a checkerboard

uniform mat4 view_projection;
uniform vec2 anchor;  // a round position, from the eye
uniform sampler2D density_map, earlier_map;
uniform vec4 density_sector, earlier_sector;
uniform vec3 lod_eye, earlier_eye;
uniform float density_blend;  // from the earlier map to the present one
uniform float eye_altitude, floor_altitude;

out vec2 grid;
out vec2 ground_offset;
flat out vec2 patch_look;  // level, and which colour of a checkerboard

const float MORPH_START = 1.6;  // wanted spacing, over the grid's; morphing ends at two
// A vertex takes the octaves of a grid this much finer than its own, which misses the ground least.
const float SHARPNESS = 0.5;
const int MOST_GRIDS = 10;  // that a vertex morphs through; `lattice` repeats after 1024 cells

float wanted_spacing(vec2 offset) {
    float spacing = spacing_by(density_map, density_sector, lod_eye, offset);
#if STREAMED
    spacing = mix(spacing_by(earlier_map, earlier_sector, earlier_eye, offset), spacing, density_blend);
#endif
    return spacing;
}

void main() {
    vec2 place = placing.xy + vertex * placing.z, index = lattice.xy + vertex, odd;
    float spacing = 0.5 * placing.z, ratio;
    int coarser = 0;
    do {  // each odd vertex slides onto its even neighbour, and from there on to the next
        spacing *= 2.0;
        ratio = wanted_spacing(place + anchor) / spacing;
        odd = mod(index, 2.0);
        if (ratio < 2.0) break;
        place -= odd * spacing;
        index = 0.5 * (index - odd);
    } while (++coarser < MOST_GRIDS);
    float morph = saturate((ratio - MORPH_START) / (2.0 - MORPH_START));
    vec2 offset = (place - morph * odd * spacing) + anchor;
    spacing *= 1.0 + morph;

#if HEIGHTMAP
    vec2 inside = clamp(offset, extent.xy, extent.zw), beyond = abs(offset - inside);
    offset = inside;
#endif
    float altitude = max(relief_on_grid(offset, SHARPNESS * spacing).height, floor_altitude);
#if HEIGHTMAP
    altitude = mix(altitude, wall_base, saturate(max(beyond.x, beyond.y) / spacing - 1.0));
#endif

    // Depth is exact at the vertices only, but triangles are small and never cross each other.
    gl_Position = view_projection * vec4(offset.x, altitude - eye_altitude, offset.y, 1.0);
    float ahead = gl_Position.w;
    gl_Position.z = ahead > NEAREST ? (2.0 * log_depth(ahead) - 1.0) * ahead : ahead - 2.0 * NEAREST;

    grid = vertex;
    ground_offset = offset;
    patch_look = vec2(log2(placing.z), lattice.z);
}
