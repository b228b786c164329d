// The map of the mesh's density, which terrainview/terrain/mesh_density.py explains.

#include "lib/math.glsl"

uniform sampler2D density_map;
uniform vec4 density_sector;  // first column and row; columns and rows

const float HEADINGS = 256.0, POLAR_CELL = TAU / HEADINGS;

// Metres between vertices, at an offset from the eye that the mesh was chosen for.
float wanted_spacing(vec2 offset, float clearance) {
    float range = length(offset) + 1e-6, middle = 0.5 * (density_sector.z - 1.0);
    vec2 cell = vec2(atan(offset.x, 1e-9 - offset.y), log(range)) / POLAR_CELL - density_sector.xy;
    cell.x = mod(cell.x - middle + 0.5 * HEADINGS, HEADINGS) - 0.5 * HEADINGS + middle;
    return textureLod(density_map, (cell + 0.5) / density_sector.zw, 0.0).x * max(range, clearance);
}
