// Fractal sine waves, after Catlike Coding: the twin of terrainview/fractal/waves.py.

#include "frame/filter.glsl"
#if GUSTS
#include "water/gusts.glsl"
#endif

layout(std140) uniform Waves {
    vec4 waves[41];  // cycles per metre (2), phase at the eye in cycles, amplitude in metres
    vec4 wave_rests[41];  // slope variance from here on, along x and z
};
uniform int wave_count;
uniform float water_roughness;  // 0 for a mirror, and 1 in a breeze
uniform vec4 bend_x, bend_z, bend_phases;  // four slow waves: cycles per metre, and at the eye

struct Sea {
    float height;
    vec2 slope;
    vec2 variance;  // of the slope that was filtered away, along x and z
    float roughness;  // like `water_roughness`, but here
};

// Bends the plane, so that the waves make no lattice.
vec2 bent(vec2 offset, out mat2 jacobian) {
    const float BEND_SLOPE = 0.2;  // of the shift
    vec4 angles = TAU * fract(bend_x * offset.x + bend_z * offset.y + bend_phases);
    vec4 scales = BEND_SLOPE / (bend_x * bend_x + bend_z * bend_z);
    vec4 shifts = scales / TAU * sin(angles), rates = scales * cos(angles);
    float shear = dot(rates, bend_x * bend_z);
    jacobian = mat2(
        1.0 - shear, dot(rates, bend_x * bend_x), -dot(rates, bend_z * bend_z), 1.0 + shear);
    return offset + vec2(-dot(shifts, bend_z), dot(shifts, bend_x));
}

// Cycles across the footprint's short axis at which a wave is left out: its gain is then under 2%.
const vec2 WAVE_CUTOFF = vec2(0.9, 1.2);

Sea sea_at(vec2 offset, Footprint footprint, bool wet) {
#if GUSTS
    float gust = gust_at(offset, footprint);
#else
    float gust = 1.0;
#endif
    mat2 jacobian;
    offset = bent(offset, jacobian);
    Sea sea = Sea(0.0, vec2(0.0), vec2(0.0), 0.0);
    int index = 0;
    float left;
    do {
        vec4 wave = waves[index];
        float angle = TAU * fract(dot(wave.xy, offset) + wave.z);
        wave.xy *= jacobian;
        left = falloff(WAVE_CUTOFF, footprint.ellipse.minor * length(wave.xy));
        float gain = left * wave_gain(footprint, wave.xy);
        vec2 steepest = TAU * wave.w * wave.xy;
        sea.height += gain * wave.w * sin(angle);
        sea.slope += gain * cos(angle) * steepest;
        sea.variance += 0.5 * (1.0 - gain * gain) * steepest * steepest;
    } while (++index < wave_count && left > 0.0 && wet);
    sea.variance += wave_rests[min(index, 40)].xy;
    float roughness = REFLECTIONS != 0 ? min(gust * water_roughness, 1.0) : 1.0;
    return Sea(gust * sea.height, gust * sea.slope, gust * gust * sea.variance, roughness);
}
