#include "probes/probe.glsl"
#include "terrain/relief.glsl"

void main() {
    Relief relief = relief_on_grid(given().xy, given().z);
    result = vec4(relief.height, relief.slope, relief.variance);
}
