// A checkerboard averaged over a box. It is two sets of stripes, and the mean of each has a closed
// form.

uniform float size = 0.5;  // 0.02..10  Side of a square, in metres
uniform vec3 dark = vec3(0.03);  // color
uniform vec3 light = vec3(0.9);  // color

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
    vec2 box = 1.73 * sqrt(dpdx * dpdx + dpdy * dpdy) / (2.0 * size);
    vec2 even = pulse_mean(p / (2.0 * size), vec2(0.5), box);
    float just_one = even.x + even.y - 2.0 * even.x * even.y;
    return mix(dark, light, just_one);
}
