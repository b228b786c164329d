// The ground around the eye on the density map's grid: its height over the eye, and the standard
// deviation of the slope that so coarse a grid lacks.

#include "terrain/density.glsl"
#include "terrain/relief.glsl"

uniform vec2 first_cell;
uniform float eye_altitude;

out vec2 result;

void main() {
    vec2 polar = (floor(gl_FragCoord.xy) + first_cell) * POLAR_CELL;
    float range = exp(polar.y);
    vec2 offset = range * vec2(sin(polar.x), -cos(polar.x));
    Relief relief = relief_on_grid(offset, POLAR_CELL * range);
    result = vec2(relief.height - eye_altitude, sqrt(relief.variance));
#if HEIGHTMAP
    if (offset != clamp(offset, extent.xy, extent.zw) || outside_map(offset))
        result = vec2(wall_base - eye_altitude, 0.0);
#endif
}
