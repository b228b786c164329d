// The ground's height and slopes on a square grid, band-limited to that grid.

#include "terrain/relief.glsl"

uniform float grid_spacing;
uniform float middle_sample;  // the column and row that stand in for the eye

out vec4 ground;

void main() {
    vec2 offset = (floor(gl_FragCoord.xy) - middle_sample) * grid_spacing;
    Relief relief = relief_on_grid(offset, grid_spacing);
    ground = vec4(relief.height, relief.slope, 0.0);
}
