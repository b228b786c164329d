// A rock is a unit sphere displaced by fBM in space. Lengths here are in radii.

#include "lib/noise.glsl"
#include "rocks/rock_list.glsl"

uniform int rock_octaves;
uniform float rock_frequency, rock_lacunarity, rock_persistence;
uniform float rock_amplitude;  // of the first octave
uniform float rock_shell;  // the sum of all amplitudes

// From one octave to the next, so that no lattices line up: a rotation, and a step of the key.
const uint OCTAVE_STRIDE = 0x68E31DA5u;
const float LATTICE_SHIFT = 0.37;  // cells; noise is zero on its lattice, and so at the centre
const mat3 ROCK_TURN = mat3(0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6);

// An octave's value, within 1 of zero, and its gradient in cells.
vec4 rock_octave(vec3 point, uint key, int octave) {
    return solid_noise(point + LATTICE_SHIFT, key + uint(octave) * OCTAVE_STRIDE);
}
