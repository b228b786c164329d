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
    float mesh_variance;  // the part of `variance` from plain octaves that the mesh has
};

const Relief LEVEL = Relief(0.0, vec2(0.0), 0.0, vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0);

void steepen(inout Relief relief, float factor) {
    relief.slope *= factor;
    relief.broad_slope *= factor;
    relief.variance *= factor * factor;
    relief.broad_variance *= factor * factor;
    relief.mesh_variance *= factor * factor;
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

// In anisotropic mode: what is kept of an octave, given that taps are few and that nothing much
// survives a blur of two thirds of a cell.
float tapped_fade(Footprint footprint, float frequency) {
    float reach = footprint.ellipse.major * frequency / max(0.3 * tap_limit, 0.75);
    return (1.0 - smoothstep(fade_band.x, fade_band.y, reach))
        * (1.0 - smoothstep(1.1, 1.4, footprint.ellipse.minor * frequency));
}

// Zero once an octave, and so every finer one, is gone.
float octave_weight(Footprint footprint, float frequency) {
#if TERRAIN_FILTER != ANISOTROPIC
    return octave_fade(footprint, frequency * basis_cycles);
#elif BASIS == SINES
    return 1.0 - smoothstep(1.4, 1.8, footprint.ellipse.minor * frequency * basis_cycles);
#else
    return tapped_fade(footprint, frequency * basis_cycles);
#endif
}

// What a round Gaussian with this variance, in cells, leaves of the noise's slope: a fit.
float noise_gain(float variance) {
    float root = 1.0 / (1.0 + 4.15 * variance);
    return root * root * root;
}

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
    const float ROW_REACH = 0.2, TAPS_PER_CELL = 8.0;
    float scale = frequency * basis_cycles;
    vec2 sigma = PIXEL_SIGMA * scale * vec2(footprint.ellipse.major, footprint.ellipse.minor);
    float rows = sigma.y > 0.09 && few_taps() == 0.0 ? 2.0 : 1.0;
    float across = (rows - 1.0) * min(sigma.y, ROW_REACH);
    float along = sqrt(max(square(sigma.x) - square(sigma.y), 0.0) + square(across));
    float count = clamp(ceil(0.5 - 1.2 * few_taps() + TAPS_PER_CELL * along), 1.0, tap_limit);
    vec4 rule = tap_rules[int(count)];
    vec2 direction = turn(axis, footprint.ellipse.axis) / scale;
    vec2 side = across * perpendicular(direction);

    vec3 sum = vec3(0.0);
    float tap = 0.0;
    do {
        float place = rule.x + rule.y * floor(tap);
        vec2 point = octave.point + place * along * direction + side;
        sum += tap_weight(rule, place) * basis(point, octave.key);
        side = -side;
        tap += 1.0 / rows;
    } while (tap < count);

    vec2 spread = sigma * sigma;
    float left =
        noise_gain(2.0 * spread.y) * sqrt((1.0 + 32.0 * spread.y) / (1.0 + 32.0 * spread.x));
    float gain = noise_gain(spread.y) / (rows * noise_gain(square(across)));
    return weight * vec4(gain * sum, weight * left);
#endif
}

// The octaves that nothing steers. The loop ends with the last that the footprint can show.
Relief plain_octaves(vec2 offset, Footprint footprint, float mesh_spacing) {
    Relief sum = LEVEL;
    int index = stage_ends.y;
    float frequency = stage_frequencies.z, weight = octave_weight(footprint, frequency);
    vec2 axis = vec2(frequency, 0.0), next = lacunarity * octave_turn;
    do {  // a software driver runs a loop that tests first once more than it needs
        Octave octave = octave_at(index, axis, offset);
        vec4 wave = filtered_basis(octave, axis, frequency, weight, footprint);
        vec2 slope = octave.amplitude * unturn(axis, wave.yz);
        float lost = basis_variances.x * square(octave.amplitude * frequency) * (1.0 - wave.w);
        float broad = saturate(1.25 - 3.0 * frequency);
        sum.height += octave.amplitude * wave.x;
        sum.slope += slope;
        sum.variance += lost;
        sum.mesh_variance += lost * square(grid_fade(mesh_spacing * frequency * basis_cycles));
        sum.height_variance += basis_variances.y * square(octave.amplitude) * (1.0 - wave.w);
        sum.broad_slope += broad * slope;
        sum.broad_variance += broad * broad * lost;
        sum.octaves += index < stage_ends.z ? weight : 0.0;

        index++;
        axis = turn(next, axis);
        frequency *= lacunarity;
        weight = octave_weight(footprint, frequency);
    } while (index < stage_ends.z && weight > 0.0);
    vec4 unseen = remainders[min(index, 20)];
    sum.height_variance += unseen.w;
    sum.variance += unseen.x;
    sum.broad_variance += unseen.y;
    return sum;
}
