#include "lib/cosine.glsl"
#include "probes/probe.glsl"

void main() {
    vec2 cycles = given().xy;
    result = vec4(gaussian_gain(cycles), box_gain(cycles), smoothstep_gain(cycles), 0.0);
}
