// Public: users' patterns include this. docs/pattern-reference.md describes it.

#include "lib/ellipse.glsl"
#include "lib/noise.glsl"

const int MOST_OCTAVES = 24;  // float32 has no digits for more
// Each octave is turned against the last, so that their lattices do not line up.
const mat2 OCTAVE_TURN = mat2(0.8, 0.6, -0.6, 0.8);
// The terrain's defaults: the footprints, in cells, between which an octave fades out, and the
// weights of the ellipse's axes in that footprint.
const vec2 FADE_CELLS = vec2(0.5, 1.0), AXIS_WEIGHTS = vec2(0.85, 0.55);

// A random number from 0 to 1 for the unit square that holds p. It is the same on every driver.
float cell_hash(vec2 p) {
    uvec2 index = uvec2(ivec2(floor(p)));
    uint bits = scramble(uvec4(index.x * STRIDE_X + index.y * STRIDE_Y + STRIDE_Z)).x;
    return float(bits >> 8u) / 16777216.0;
}

// Ken Perlin's gradient noise, from -1 to 1, with cells of one unit.
float perlin(vec2 p) { return gradient_noise(p, 0u).x; }

// Inigo Quilez's filtered fBM. The first octave has cells of one unit and an amplitude of one.
float ffbm(vec2 p, vec2 dpdx, vec2 dpdy, int octaves, float lacunarity, float persistence) {
    Ellipse ellipse = ellipse_of(dpdx, dpdy);
    float cells = dot(AXIS_WEIGHTS, vec2(ellipse.major, ellipse.minor));
    float sum = 0.0, amplitude = 1.0;
    for (int octave = 0; octave < min(octaves, MOST_OCTAVES) && cells < FADE_CELLS.y; octave++) {
        float kept = 1.0 - smoothstep(FADE_CELLS.x, FADE_CELLS.y, cells);
        sum += kept * amplitude * gradient_noise(p, uint(octave) * STRIDE_Z).x;
        p = lacunarity * (OCTAVE_TURN * p);
        cells *= lacunarity;
        amplitude *= persistence;
    }
    return sum;
}

float ffbm(vec2 p, vec2 dpdx, vec2 dpdy, int octaves) {
    return ffbm(p, dpdx, dpdy, octaves, 2.0, 0.5);
}

// The same sums with no filter.
float fbm(vec2 p, int octaves, float lacunarity, float persistence) {
    return ffbm(p, vec2(0.0), vec2(0.0), octaves, lacunarity, persistence);
}

float fbm(vec2 p, int octaves) { return fbm(p, octaves, 2.0, 0.5); }
