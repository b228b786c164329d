// Grid lines averaged over a box. A line that is thinner than a pixel grows fainter, not wider.

uniform float spacing = 1.0;  // 0.05..20  Metres from one line to the next
uniform float width = 0.05;  // 0..0.5  Line width, as a share of a cell
uniform vec3 ink = vec3(0.02);  // color
uniform vec3 paper = vec3(0.9);  // color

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
    vec2 box = 1.73 * sqrt(dpdx * dpdx + dpdy * dpdy) / spacing;
    vec2 on_line = pulse_mean(p / spacing, vec2(width), box);
    return mix(paper, ink, on_line.x + on_line.y - on_line.x * on_line.y);
}
