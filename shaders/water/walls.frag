// For each column, the range of the first land that is higher than the eye. It hides all water beyond.

#include "water/panorama.glsl"

uniform sampler2D mirror_rings;

out float wall;

void main() {
    int ring = 0, rings = int(mirror_ranges.z);
    while (ring < rings && texelFetch(mirror_rings, ivec2(gl_FragCoord.x, ring), 0).x < mirror_height)
        ring++;
    wall = ring < rings ? range_of_ring(max(float(ring) - 0.5, 0.1)) : 1e9;
}
