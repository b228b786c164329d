// The map of the mesh's density, which terrainview/terrain/mesh_density.py explains.

#include "lib/math.glsl"

const float HEADINGS = 256.0, POLAR_CELL = TAU / HEADINGS;

// Metres between vertices, at an offset from the present eye. `sector` is the map's first column
// and row, and its columns and rows; `eye` is the one that it was made for, and its clearance.
float spacing_by(sampler2D map, vec4 sector, vec3 eye, vec2 offset) {
    offset -= eye.xy;
    float range = length(offset) + 1e-6, middle = 0.5 * (sector.z - 1.0);
    vec2 cell = vec2(atan(offset.x, 1e-9 - offset.y), log(range)) / POLAR_CELL - sector.xy;
    cell.x = mod(cell.x - middle + 0.5 * HEADINGS, HEADINGS) - 0.5 * HEADINGS + middle;
    return textureLod(map, (cell + 0.5) / sector.zw, 0.0).x * max(range, eye.z);
}
