// The grid as a plain mipmapped texture: the baseline that a filtered pattern has to beat.

uniform sampler2D cell;  // texture: grid_cell.png
uniform float spacing = 1.0;  // 0.05..20  Metres from one line to the next

vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    return texture(cell, p / spacing).rgb;
}
