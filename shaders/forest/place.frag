// Places the tree of each cell of a tile, as the row that forest/tree.glsl reads. The origin is the
// middle of the first cell.

#include "forest/stand.glsl"
#include "terrain/relief.glsl"

layout(location = 0) out vec4 body;
layout(location = 1) out vec4 look;

const float VARIANTS = 3.0;  // of each kind
const float FOOT_SPACING = 0.02, SLOPE_SPACING = 0.6;  // of `tree_height`

float six_bits(float share) { return floor(63.0 * saturate(share) + 0.5); }

void main() {
    vec2 cell = vec2(ivec2(gl_FragCoord.xy) % TILE_CELLS);  // tiles lie above each other
    Seedling seedling = seedling_in(cell);
    float spacing = TREE_SPACING * tree_height;
    vec2 offset = (cell + seedling.place - 0.5) * spacing;
    Relief foot = relief_on_grid(offset, FOOT_SPACING * tree_height);
    Stand stand = stand_at(offset, foot.height, 0.0, foot.broad_slope, foot.broad_variance, 0.0);
    float height = tree_height * grown_size(seedling, stand);
#if HEIGHTMAP
    if (offset != clamp(offset, extent.xy, extent.zw) || outside_map(offset)) height = 0.0;
#endif
    body = vec4(offset.x + 0.5 * spacing, foot.height, offset.y + 0.5 * spacing, height);

    float chance = float(int(scramble(uvec4(seedling.bits)).x >> 20u)) / 4096.0;
    float model = VARIANTS * (chance + float(is_broadleaf(seedling, stand)));
    float packed_stand = six_bits(stand.density) + 64.0 * (six_bits(stand.broadleaf)
        + 64.0 * (six_bits(0.5 + 0.5 * stand.tone) + 64.0 * floor(64.0 * seedling.tone)));
    look = vec4(relief_on_grid(offset, SLOPE_SPACING * tree_height).slope, packed_stand, model);
}
