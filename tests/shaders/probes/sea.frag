#include "probes/probe.glsl"
#include "water/waves.glsl"

void main() {
    Sea sea = sea_at(given().xy, round_footprint(given().z), true);
    result = vec4(sea.height, sea.slope, sea.variance.x + sea.variance.y);
}
