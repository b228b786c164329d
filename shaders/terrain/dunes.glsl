// Dunes: the twin of terrainview/fractal/dunes.py, which explains them.

#include "terrain/ladder.glsl"
#include "terrain/noise_trio.glsl"

uniform vec3 dune_wave;  // cycles a metre, and the phase at the eye
uniform vec2 dune_shape;  // height in metres, and the slip face's share of a wavelength
uniform vec3 dune_xs, dune_ys, dune_cosines, dune_sines;
uniform uvec3 dune_keys;

// dunes.py reads these, and says what each means.
const vec2 DUNE_BENDS = vec2(1.0, 0.24), SWELL_EDGES = vec2(-0.5, 0.35);
const float LOWEST_DUNE = 0.12, BRINK = 0.03, DUNE_MEAN = 0.4166666666666667;
const float PROFILE_SLOPE_SQUARED = 17.0 / 15.0;  // the mean of (4s - 3s^2)^2, from 0 to 1
const float BRINK_BLUR = 1.0;  // pixels on either side over which the filter rounds it. Tuned.

void add_dunes(inout Relief relief, vec2 offset, Footprint footprint) {
    mat3 noises =
        noise_trio(offset, dune_cosines, dune_sines, vec3(1.0), dune_xs, dune_ys, dune_keys);
    vec3 phase = vec3(dot(dune_wave.xy, offset) + dune_wave.z, dune_wave.xy)
        + DUNE_BENDS.x * noises[0] + DUNE_BENDS.y * noises[1];
    vec3 swell = dune_shape.x * mix(rising(SWELL_EDGES, noises[2]), vec3(1, 0, 0), LOWEST_DUNE);
    vec2 rates = 1.0 / vec2(1.0 - dune_shape.y, dune_shape.y);  // of the ramp and of the face
#if TERRAIN_FILTER == GRID
    float gain = gaussian_gain(footprint.width * dune_wave.xy), rounding = BRINK;
#else
    float gain = wave_gain(footprint, phase.yz);
    float cycles = BRINK_BLUR * length(phase.yz * mat2(footprint.x, footprint.y));
    float rounding = min(length(vec2(BRINK, cycles * (rates.x + rates.y))), rates.x);
#endif
    float t = fract(phase.x), ramp = t * rates.x, face = (1.0 - t) * rates.y;
    float past = saturate(0.5 + 0.5 * (ramp - face) / rounding);  // a smooth minimum of the two
    float s = mix(ramp, face, past) - rounding * past * (1.0 - past);
    float shape = s * s * (2.0 - s) - DUNE_MEAN, steepness = s * (4.0 - 3.0 * s);
    relief.height += gain * swell.x * shape;
    float rate = steepness * mix(rates.x, -rates.y, past);
    tilt(relief, gain * (swell.x * rate * phase.yz + shape * swell.yz));

    // A pixel on the brink holds both faces, and a far one holds whole dunes.
    float both = past * (1.0 - past) * square(steepness) * (1.0 - BRINK / rounding);
    float spread = mix(PROFILE_SLOPE_SQUARED, both * (rates.x + rates.y), gain * gain);
    float lost = 0.5 * spread * (rates.x + rates.y) * square(swell.x) * dot(phase.yz, phase.yz);
    relief.variance += lost;
    relief.broad_variance += lost;
    relief.occluding_variance += lost;
}
