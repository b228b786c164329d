// Ranges, basins and valleys: the twin of terrainview/fractal/ranges.py, which explains them.

#include "terrain/ladder.glsl"
#include "terrain/noise_trio.glsl"

uniform vec3 range_shape;  // the floor in metres, the valleys' width, the basins' depth
uniform vec3 range_xs, range_ys, range_cosines, range_sines;
uniform uvec3 range_keys;

// ranges.py reads these, and says what each means.
const vec3 RANGE_STRETCH = vec3(1.0, 1.0, 0.4);
const float MEANDER = 0.16, SIDE_WIDTH = 2.0, SIDE_REACH = 0.55, FLOOR_RELIEF = 0.05;
const vec2 BASIN_EDGES = vec2(-0.45, 0.05);

// A vec3 here is a value and its gradient in metres.
vec3 product(vec3 a, vec3 b) { return vec3(a.x * b.x, a.x * b.yz + b.x * a.yz); }

void carve_valleys(inout Relief relief, vec2 offset) {
    const vec3 ONE = vec3(1.0, 0.0, 0.0);
    mat3 noises = noise_trio(
        offset, range_cosines, range_sines, RANGE_STRETCH, range_xs, range_ys, range_keys);
    vec3 trunk = noises[0] + MEANDER * noises[1], side = sign(noises[1].x) * noises[1];
    trunk *= sign(trunk.x);
    vec3 wall = rising(vec2(0.0, range_shape.y), trunk);
    vec3 bank = rising(vec2(0.0, SIDE_WIDTH * range_shape.y), side);
    vec3 uncut = ONE - product(ONE - rising(vec2(0.0, SIDE_REACH), trunk), ONE - bank);
    vec3 raised = ONE - range_shape.z * (ONE - rising(BASIN_EDGES, noises[2]));
    vec3 kept = mix(product(wall, product(uncut, raised)), ONE, FLOOR_RELIEF);

    float above = relief.height - range_shape.x;
    steepen(relief, kept.x);
    tilt(relief, above * kept.yz);
    relief.height = range_shape.x + kept.x * above;
    relief.rib *= kept.x;
}
