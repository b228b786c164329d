#include "probes/probe.glsl"
#include "terrain/relief.glsl"

void main() {
    Relief relief = relief_at(given().xy, round_footprint(given().z));
    result = vec4(relief.height, relief.slope, relief.variance);
}
