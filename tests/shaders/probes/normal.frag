#include "lib/math.glsl"
#include "probes/probe.glsl"

void main() {
    result = vec4(normal_below(given().x), mean_positive(given().x, given().y), 0.0, 0.0);
}
