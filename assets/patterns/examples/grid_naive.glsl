// Grid lines with no filter. Once a line is thinner than a pixel, it is hit or missed by chance.

uniform float spacing = 1.0;  // 0.05..20  Metres from one line to the next
uniform float width = 0.05;  // 0..0.5  Line width, as a share of a cell
uniform vec3 ink = vec3(0.02);  // color
uniform vec3 paper = vec3(0.9);  // color

vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    vec2 on_line = step(fract(p / spacing), vec2(width));
    return mix(paper, ink, max(on_line.x, on_line.y));
}
