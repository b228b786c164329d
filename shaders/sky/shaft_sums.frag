// Sums the slices from the eye: the share of the air's light that is lost, up to each side of one.

#include "sky/shafts.glsl"

uniform sampler2D source;

out vec2 result;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    int rows = int(shaft_cells.y), row = texel.y % rows;
    vec2 sum = vec2(0.0), own;
    float slice = 0.0;
    do {
        own = texelFetch(source, ivec2(texel.x, row), 0).xy;
        sum += own;
        row += rows;
    } while (++slice < SLICES && row <= texel.y);
    vec2 before = texel.y < rows ? sum : sum - own;
    result = clamp(vec2(before.x / max(before.y, 1e-9), sum.x / sum.y), 0.0, 1.0);
}
