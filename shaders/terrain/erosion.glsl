// Gullies: the twin of terrainview/fractal/erosion.py, which explains them.
// A vec3 here is a value and its gradient in metres.

#include "terrain/ladder.glsl"

uniform float erosion_slope, erosion_smoothing, erosion_blunting;
uniform float relief_scale;  // metres

// erosion.py reads these, and says what each means.
const float STRIPES = 1.0, JITTER = 0.5, CREST = 0.02, BRANCHING = 5.0;
const float GULLY_CYCLES = 1.4;  // how fine gullies are, against plain noise
const vec2 GULLY_CUTOFF = vec2(0.8, 1.1);  // cells across the footprint; 1% of a stripe is left
// An octave's slope variance, over that of its height a cell; how fast it fades across its stripes,
// against a plain cosine, and along them; and how much a pixel rounds its crests. Tuned.
const float GULLY_VARIANCE = 9.0, ACROSS_BLUR = 1.1, ALONG_BLUR = 3.0, CREST_BLUR = 0.5;

// `rounding` is what the filter adds to that of the crest itself.
vec3 crest(vec3 wave, float rounding) {
    const float FLOOR = sqrt(CREST), SCALE = 2.0 / (sqrt(1.0 + CREST) - FLOOR);
    float root = sqrt(0.5 - 0.5 * wave.x + CREST + rounding);
    return vec3(1.0 - SCALE * (root - FLOOR), 0.25 * SCALE / root * wave.yz);
}

// The direction across the slope, of a length under one; `steep` is that length squared.
Flow contour(Flow flow, out vec3 steep) {
    float scale = inversesqrt(dot(flow.vector, flow.vector) + square(erosion_slope));
    vec2 up = flow.vector * scale;
    mat2 change = (flow.change - outerProduct(up, up * flow.change)) * scale;
    steep = vec3(dot(up, up), 2.0 * (up * change));
    return Flow(perpendicular(up), mat2(perpendicular(change[0]), perpendicular(change[1])));
}

void stripes(Cell cell, Flow across, float frequency, out vec3 even, out vec3 odd) {
    vec2 d = STRIPES * across.vector;
    mat2 change = STRIPES * across.change;
    vec4 phase = d.x * cell.x + d.y * cell.y + vec4(ivec4(cell.bits >> 8u)) * (JITTER / exp2(24.0));
    vec4 by_x = cell.weights * (frequency * d.x + change[0].x * cell.x + change[0].y * cell.y);
    vec4 by_y = cell.weights * (frequency * d.y + change[1].x * cell.x + change[1].y * cell.y);
    vec4 u = 2.0 * fract(phase) - 1.0, size = abs(u);
    vec4 evens = 1.0 - 2.0 * u * u * (3.0 - 2.0 * size), odds = 4.0 * u * (1.0 - size);
    vec4 rates = 8.0 - 16.0 * size;
    even = vec3(dot(cell.weights, evens),
        frequency * blend_slope(cell, evens) - 6.0 * vec2(dot(odds, by_x), dot(odds, by_y)));
    odd = vec3(dot(cell.weights, odds),
        frequency * blend_slope(cell, odds) + vec2(dot(rates, by_x), dot(rates, by_y)));
}

// The pixel's steps as columns, for rounding crests. Only `anisotropic` does that.
mat2 pixel_of(Footprint footprint) {
    return TERRAIN_FILTER == ANISOTROPIC ? mat2(footprint.x, footprint.y) : mat2(0.0);
}

float guide_weight(Footprint footprint, float frequency) {
    return octave_fade(footprint, frequency * basis_cycles);
}

// Zero once a gully octave, and so every finer one, is gone.
float gully_weight(Footprint footprint, float frequency) {
#if TERRAIN_FILTER == ANISOTROPIC
    return falloff(GULLY_CUTOFF, footprint.ellipse.minor * frequency);
#else
    return octave_fade(footprint, frequency * GULLY_CYCLES);
#endif
}

// Stripes are nearly a plane wave, so they need no taps: a Gaussian of the footprint across them
// and, more weakly, along them is what filtering leaves.
float stripe_gain(Footprint footprint, vec2 cycles, float frequency) {
#if TERRAIN_FILTER == ANISOTROPIC
    float spread =
        square(frequency) * (square(footprint.ellipse.major) + square(footprint.ellipse.minor));
    return gaussian_gain(ACROSS_BLUR * cycles) * inversesqrt(1.0 + ALONG_BLUR * spread);
#else
    return 1.0;
#endif
}

vec3 guide_octaves(vec2 offset, Footprint footprint, out Flow flow, inout Relief sum) {
    vec3 guide = vec3(0.0);
    flow = Flow(vec2(0.0), mat2(0.0));
    int index = 0;
    float frequency = stage_frequencies.x;
    vec2 axis = vec2(frequency, 0.0);
    do {
        Octave octave = octave_at(index, axis, offset);
        Flow own;
        float weight = guide_weight(footprint, frequency), folded;
        mat2 to_world = mat2(axis.x, -axis.y, axis.y, axis.x);
        mat2 pixel = transpose(to_world) * pixel_of(footprint);
        vec3 wave = steering_basis(octave.point, octave.key, pixel, own, folded);
        mat2 scaled = weight * octave.amplitude * to_world;
        guide += vec3(weight * octave.amplitude * wave.x, scaled * wave.yz);
        flow.vector += scaled * own.vector;
        flow.change += scaled * own.change * transpose(to_world);
        float lost = mix(basis_variances.x, folded, square(weight));
        sum.variance += square(octave.amplitude * frequency) * lost;
        sum.octaves += weight;
        axis = turn(lacunarity * octave_turn, axis);
        frequency *= lacunarity;
    } while (++index < stage_ends.x);
    return guide;
}

// The sum of the guides and gullies. `roughness` scales every octave after the guides.
Relief eroded(vec2 offset, Footprint footprint, out vec3 roughness) {
    Relief sum = LEVEL;
    Flow flow;
    vec3 guide = guide_octaves(offset, footprint, flow, sum);
    float norm = inversesqrt(square(guide.x) + square(relief_scale));
    vec3 value = norm * vec3(guide.x, guide.yz * square(relief_scale * norm));

    vec3 grown;
    contour(flow, grown);
    float calm = 0.5 * erosion_smoothing, level = 1.0 - grown.x, low = 1.0 - value.x;
    roughness = vec3(1.0 - calm * level * low, calm * (grown.yz * low + level * value.yz));
    float high = 1.0 - 0.5 * low;
    value -= erosion_blunting * high * vec3(high, value.yz);

    vec3 gullies = vec3(0.0);
    float lost = 0.0, frequency = stage_frequencies.y, weight = gully_weight(footprint, frequency);
    int index = stage_ends.x;
    do {
        Octave octave = octave_at(index, vec2(frequency, 0.0), offset);
        float amplitude = index < stage_ends.y ? octave.amplitude : 0.0;
        vec3 steep, even, odd;
        Flow across = contour(flow, steep);
        stripes(cell_at(octave.point, octave.key), across, frequency, even, odd);
        vec2 cycles = STRIPES * frequency * (across.vector * pixel_of(footprint));
        vec3 change = crest(even, CREST_BLUR * dot(cycles, cycles)) - value;
        value += vec3(steep.x * change.x, steep.x * change.yz + steep.yz * change.x);
        float kept = weight * stripe_gain(footprint, cycles, frequency);
        gullies += kept * amplitude * value;
        lost += GULLY_VARIANCE * square(amplitude * frequency * steep.x) * (1.0 - square(kept));
        sum.octaves += index < stage_ends.y ? weight : 0.0;

        float push = -BRANCHING * amplitude * frequency;
        flow.vector += push * odd.x * across.vector;
        flow.change += push * (outerProduct(across.vector, odd.yz) + odd.x * across.change);
        frequency *= lacunarity;
        weight = gully_weight(footprint, frequency);
    } while (++index < stage_ends.y && weight > 0.0);
    lost += GULLY_VARIANCE * square(grown.x) * remainders[min(index, 20)].z;

    sum.rib = roughness.x * gullies.x;
    sum.height = guide.x + sum.rib;
    sum.slope = guide.yz + roughness.x * gullies.yz + roughness.yz * gullies.x;
    sum.variance += square(roughness.x) * lost;
    return sum;
}

// The plain octaves' sum, laid over that of `eroded`.
Relief on_eroded(Relief plain, Relief under, vec3 roughness) {
    vec2 slope = under.slope + roughness.yz * plain.height;
    steepen(plain, roughness.x);
    tilt(plain, slope);
    plain.rib = under.rib + roughness.x * plain.height;
    plain.height = under.height + roughness.x * plain.height;
    plain.variance += under.variance;
    plain.broad_variance += under.variance;
    plain.occluding_variance += under.variance;
    plain.octaves += under.octaves;
    return plain;
}
