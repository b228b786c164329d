// Bakes the ground's altitude around a cascade's centre, which stands in for the eye.

#include "terrain/relief.glsl"

uniform float cascade_size, texel_size, floor_altitude;

out float altitude;

void main() {
    vec2 offset = (gl_FragCoord.xy - 0.5 * cascade_size) * texel_size;
    altitude = max(relief_on_grid(offset, texel_size).height, floor_altitude);
#if HEIGHTMAP
    if (offset != clamp(offset, extent.xy - texel_size, extent.zw + texel_size) || outside_map(offset))
        altitude = wall_base;
#endif
}
