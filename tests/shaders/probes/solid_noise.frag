#include "lib/noise.glsl"
#include "probes/probe.glsl"

void main() {
    result = solid_noise(given().xyz, 12345u);
    if (given().w > 0.0) result.x = SOLID_MAX_SLOPE;
}
