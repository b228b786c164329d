// The octave ladder, and one octave of it filtered over a footprint.

#include "frame/filter.glsl"
#include "terrain/basis.glsl"

layout(std140) uniform Ladder {
    uvec4 rungs[21];  // bits of: the eye's place in its cell (2), the amplitude; the cell's key
    vec4 remainders[21];  // slope variance from here on: plain, plain and broad, gullies; heights'
};
uniform ivec3 stage_ends;  // of the guides, the gullies, and all octaves
uniform vec3 stage_frequencies;  // cells per metre in each stage's first octave
uniform vec2 octave_turn;  // unit vector
uniform float lacunarity;

// A sum of octaves. The broad slope leaves out those of a few metres and less.
struct Relief {
    float height;
    vec2 slope;
    float variance;  // of the slope that was filtered away, along one axis
    vec2 broad_slope;
    float broad_variance;
    float octaves;  // in use
    float rib;  // the gullies' part of the height: positive between them
    float height_variance;  // of the plain octaves that were filtered away
    float occluding_variance;  // the part of `variance` whose hills are wide enough to hide others
};

const Relief LEVEL = Relief(0.0, vec2(0.0), 0.0, vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0);

void steepen(inout Relief relief, float factor) {
    relief.slope *= factor;
    relief.broad_slope *= factor;
    relief.variance *= factor * factor;
    relief.broad_variance *= factor * factor;
    relief.occluding_variance *= factor * factor;
}

void tilt(inout Relief relief, vec2 slope) {
    relief.slope += slope;
    relief.broad_slope += slope;
}

struct Octave {
    vec2 point;
    uint key;
    float amplitude;
};

// `axis` turns and scales metres into this octave's cells.
Octave octave_at(int index, vec2 axis, vec2 offset) {
    uvec4 rung = rungs[index];
    return Octave(turn(axis, offset) + uintBitsToFloat(rung.xy), rung.w, uintBitsToFloat(rung.z));
}

// The footprint's length, in cells, that each tap and that a single tap can serve. Tuned.
const float CELLS_PER_TAP = 0.3, CELLS_OF_ONE_TAP = 0.75;
// Cells across the footprint over which an octave leaves the loop: under 3% of its slope is left.
const vec2 NOISE_CUTOFF = vec2(1.1, 1.4), SINE_CUTOFF = vec2(1.4, 1.8);

// In anisotropic mode: what is kept of an octave, given that taps are few and that nothing much
// survives a blur of two thirds of a cell.
float tapped_fade(Footprint footprint, float frequency) {
    float reach = footprint.ellipse.major * frequency / max(CELLS_PER_TAP * tap_limit, CELLS_OF_ONE_TAP);
    return falloff(fade_band, reach) * falloff(NOISE_CUTOFF, footprint.ellipse.minor * frequency);
}

// Zero once an octave, and so every finer one, is gone.
float octave_weight(Footprint footprint, float frequency) {
#if TERRAIN_FILTER != ANISOTROPIC
    return octave_fade(footprint, frequency * basis_cycles);
#elif BASIS == SINES
    return falloff(SINE_CUTOFF, footprint.ellipse.minor * frequency * basis_cycles);
#else
    return tapped_fade(footprint, frequency * basis_cycles);
#endif
}

// What a round Gaussian with this variance, in cells, leaves of the noise's slope.
float noise_gain(float variance) {
    const float NOISE_FALLOFF = 4.1;  // Fitted.
    float root = 1.0 / (1.0 + NOISE_FALLOFF * variance);
    return root * root * root;
}

// Standard deviations in cells: of the short axis from which a second row of taps pays, and the
// most that two rows take of it. Then taps for each such cell of the long axis, how many of them are
// saved when few are allowed. These trade time for error.
const float SECOND_ROW = 0.09, ROW_REACH = 0.2, TAPS_PER_CELL = 8.0, TAPS_SAVED = 1.2;
const float LONG_AXIS_LOSS = 32.0;  // how fast a long axis takes slope variance away. Tuned.
// Cells a metre between which an octave stops counting as broad: those of 12 m to 2.4 m. By eye, so
// that pebbles do not decide where snow lies.
const float BROAD_LIMIT = 1.25, BROAD_FALL = 3.0;

// (value, gradient, share of the slope variance that is left).
vec4 filtered_basis(Octave octave, vec2 axis, float frequency, float weight, Footprint footprint) {
#if TERRAIN_FILTER != ANISOTROPIC
    return weight * vec4(basis(octave.point, octave.key), weight);
#elif BASIS == SINES
    vec2 gains = weight * vec2(
        wave_gain(footprint, unturn(axis, sine_waves.xy)),
        wave_gain(footprint, unturn(axis, sine_waves.zw)));
    return vec4(sines(octave.point, gains), 0.5 * dot(gains, gains));
#else
    // Standard deviations in cells. Two rows of taps take up to ROW_REACH of the short axis, a
    // plain factor takes what is left of it, and the taps along the rows do the rest.
    float scale = frequency * basis_cycles;
    vec2 sigma = PIXEL_SIGMA * scale * vec2(footprint.ellipse.major, footprint.ellipse.minor);
    float rows = sigma.y > SECOND_ROW && !few_taps() ? 2.0 : 1.0;
    float across = (rows - 1.0) * min(sigma.y, ROW_REACH);
    float along = sqrt(max(square(sigma.x) - square(sigma.y), 0.0) + square(across));
    float first = few_taps() ? 0.5 - TAPS_SAVED : 0.5;
    float count = clamp(ceil(first + TAPS_PER_CELL * along), 1.0, tap_limit);
    vec4 rule = tap_rules[int(count)];
    vec2 direction = turn(axis, footprint.ellipse.axis) / scale;
    vec2 side = across * perpendicular(direction);

    vec3 sum = vec3(0.0);
    int tap = 0, taps = int(min(rows * count, 2.0 * tap_limit));
    do {
        float place = rule.x + rule.y * float(rows > 1.0 ? tap >> 1 : tap);
        vec2 point = octave.point + place * along * direction + side;
        sum += tap_weight(rule, place) * basis(point, octave.key);
        side = -side;
    } while (++tap < taps);

    vec2 spread = sigma * sigma;
    vec2 losses = 1.0 + LONG_AXIS_LOSS * spread;
    float left = noise_gain(2.0 * spread.y) * sqrt(losses.y / losses.x);
    float gain = noise_gain(spread.y) / (rows * noise_gain(square(across)));
    return weight * vec4(gain * sum, weight * left);
#endif
}

// The octaves that nothing steers. The loop ends with the last that the footprint can show.
Relief plain_octaves(vec2 offset, Footprint footprint, float occluding_grid) {
    Relief sum = LEVEL;
    int index = stage_ends.y;
    float frequency = stage_frequencies.z, weight = octave_weight(footprint, frequency);
    vec2 axis = vec2(frequency, 0.0), next = lacunarity * octave_turn;
    do {  // a software driver runs a loop that tests first once more than it needs
        Octave octave = octave_at(index, axis, offset);
        vec4 wave = filtered_basis(octave, axis, frequency, weight, footprint);
        vec2 slope = octave.amplitude * unturn(axis, wave.yz);
        float lost = basis_variances.x * square(octave.amplitude * frequency) * (1.0 - wave.w);
        float broad = saturate(BROAD_LIMIT - BROAD_FALL * frequency);
        sum.height += octave.amplitude * wave.x;
        sum.slope += slope;
        sum.variance += lost;
        sum.occluding_variance += lost * square(grid_fade(occluding_grid * frequency * basis_cycles));
        sum.height_variance += basis_variances.y * square(octave.amplitude) * (1.0 - wave.w);
        sum.broad_slope += broad * slope;
        sum.broad_variance += broad * broad * lost;
        sum.octaves += index < stage_ends.z ? weight : 0.0;

        axis = turn(next, axis);
        frequency *= lacunarity;
        weight = octave_weight(footprint, frequency);
    } while (++index < stage_ends.z && weight > 0.0);
    vec4 unseen = remainders[min(index, 20)];
    sum.height_variance += unseen.w;
    sum.variance += unseen.x;
    sum.broad_variance += unseen.y;
    return sum;
}
