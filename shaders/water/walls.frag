// For each column, the range of the first land that is higher than the eye. It hides all water beyond.

#include "water/panorama.glsl"

uniform sampler2D mirror_rings;

out float wall;

// One can see between trees, and the rings miss the ground by up to about their own spacing.
bool hides(int ring) {
    float ground = texelFetch(mirror_rings, ivec2(gl_FragCoord.x, ring), 0).y;
    return ground - ring_spacing(range_of_ring(float(ring))) > mirror_height;
}

void main() {
    int rings = int(mirror_ranges.z), ring = 0;
    for (; ring < rings; ring++) {
        if (hides(ring)) break;
    }
    wall = ring < rings ? range_of_ring(max(float(ring) - 0.5, 0.1)) : 1e9;
}
