// The height of the ground and its trees above the water, on rings around the eye.

#include "terrain/relief.glsl"
#include "water/panorama.glsl"
#if TREES
#include "forest/glimpse.glsl"
#endif

uniform float mirror_level;

in vec2 screen;
out vec2 heights;  // with the trees, and without

// Of the rings' spacing. Less than all keeps peaks pointed, and the shimmer stays within the blur.
const float BAND_LIMIT = 0.7;
const float NO_GROUND = -1e4;  // metres

void main() {
    float range = range_of_ring(gl_FragCoord.y);
    float spacing = max(BAND_LIMIT * ring_spacing(range), range * mirror_heading.z / mirror_size.x);
    vec2 offset = range * heading_of_column(screen.x);
    Relief relief = relief_on_grid(offset, spacing);
    heights = vec2(relief.height - mirror_level);
#if TREES
    vec3 level = vec3(heading_of_column(screen.x), 0.0).xzy;
    heights.x += forest_glimpse(offset, relief.height, relief.broad_slope, level, spacing).height;
#endif
#if HEIGHTMAP
    if (offset != clamp(offset, extent.xy, extent.zw) || outside_map(offset))
        heights = vec2(NO_GROUND);
#endif
}
