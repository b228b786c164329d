// Bricks with no filter. Both the joints and the bricks' random shades alias.

#include "terrainview/noise.glsl"

uniform vec2 size = vec2(0.44, 0.22);  // 0.05..2  A brick with its joint, in metres
uniform float joint = 0.02;  // 0..0.05  Width of the mortar, in metres
uniform float variety = 0.45;  // 0..1  How much the bricks differ in brightness
uniform vec3 clay = vec3(0.5, 0.14, 0.07);  // color
uniform vec3 mortar = vec3(0.85, 0.8, 0.72);  // color

vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    vec2 q = p / size;
    q.x += 0.5 * mod(floor(q.y), 2.0);  // every other row is shifted
    vec2 on_brick = step(fract(q), 1.0 - joint / size);
    float shade = 1.0 + variety * (2.0 * cell_hash(q) - 1.0);
    return mix(mortar, shade * clay, on_brick.x * on_brick.y);
}
