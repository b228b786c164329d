// Bricks whose joints are averaged over a box. Their random shades have no closed form, so they
// fade to their mean as a pixel outgrows a brick.

#include "terrainview/noise.glsl"

uniform vec2 size = vec2(0.44, 0.22);  // 0.05..2  A brick with its joint, in metres
uniform float joint = 0.02;  // 0..0.05  Width of the mortar, in metres
uniform float variety = 0.45;  // 0..1  How much the bricks differ in brightness
uniform vec3 clay = vec3(0.5, 0.14, 0.07);  // color
uniform vec3 mortar = vec3(0.85, 0.8, 0.72);  // color

// The length from 0 to x that is covered by pulses of period 1 and this width.
vec2 pulse_integral(vec2 x, vec2 width) { return floor(x) * width + min(fract(x), width); }

// The share of a box around x that those pulses cover.
vec2 pulse_mean(vec2 x, vec2 width, vec2 box) {
    x = fract(x);  // small numbers keep their digits in the difference below
    box = max(box, 1e-4);
    return (pulse_integral(x + 0.5 * box, width) - pulse_integral(x - 0.5 * box, width)) / box;
}

vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    // A box of 1.73 pixels blurs as much as the reference's Gaussian does.
    vec2 box = 1.73 * sqrt(dpdx * dpdx + dpdy * dpdy) / size;
    vec2 q = p / size, face = 1.0 - joint / size;

    // The even rows and the odd rows are each a product of pulses, two rows to a period.
    vec2 rows = vec2(1.0, 0.5);
    vec2 even = pulse_mean(rows * q, rows * face, rows * box);
    vec2 odd = pulse_mean(rows * q + 0.5, rows * face, rows * box);
    float on_brick = even.x * even.y + odd.x * odd.y;

    float own = 2.0 * cell_hash(q + vec2(0.5 * mod(floor(q.y), 2.0), 0.0)) - 1.0;
    float shade = 1.0 + variety * own * (1.0 - smoothstep(0.0, 2.5, length(box)));
    return mix(mortar, shade * clay, on_brick);
}
