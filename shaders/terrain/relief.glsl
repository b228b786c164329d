// The whole height function: twin of terrainview/fractal/relief.py and landforms.py.

#include "terrain/erosion.glsl"
#include "terrain/ladder.glsl"
#include "terrain/warp.glsl"
#if HEIGHTMAP
#include "terrain/heightmap.glsl"
#endif

uniform vec2 plains_origin;
uniform uint plains_key;
uniform float plains_strength, plains_wavelength;
uniform float terrace_strength, terrace_step;

void flatten_plains(inout Relief relief, vec2 offset) {
    const float FOOT = -0.35, RISE = 0.55;
    vec3 noise = gradient_noise(offset / plains_wavelength + plains_origin, plains_key);
    float t = saturate((noise.x - FOOT) / RISE);
    float mask = 1.0 - plains_strength * (1.0 - t * t * (3.0 - 2.0 * t));
    float rate = 6.0 * t * (1.0 - t) * plains_strength / (RISE * plains_wavelength);
    steepen(relief, mask);
    tilt(relief, relief.height * rate * noise.yz);
    relief.height *= mask;
}

void cut_terraces(inout Relief relief, Footprint footprint, float steps, float strength) {
    float rise = steps * terrace_step, full = strength * terrace_strength;
#if TERRAIN_FILTER == GRID
    float depth = full * gaussian_gain(footprint.width * relief.slope / rise);
#else
    float depth = full * wave_gain(footprint, 0.85 * relief.broad_slope / rise);
#endif
    float angle = TAU * fract(relief.height / rise);
    float lost = 0.25 * (square(full) - square(depth)) * dot(relief.slope, relief.slope);
    relief.height -= depth * rise / TAU * sin(angle);
    steepen(relief, 1.0 - depth * cos(angle));
    relief.variance += lost;
    relief.broad_variance += lost;
}

// The ground `offset` metres east and south of the eye, where the mesh has this spacing.
Relief relief_at(vec2 offset, Footprint footprint, float mesh_spacing) {
    Relief relief = LEVEL;
#if OCTAVES
    mat2 jacobian;
    vec2 moved = warped(offset, jacobian);
    Footprint bent = warped_footprint(footprint, jacobian);
    relief = plain_octaves(moved, bent, mesh_spacing);
#if EROSION
    relief = eroded(moved, bent, relief);
#endif
    float stretch = 0.5 * (dot(jacobian[0], jacobian[0]) + dot(jacobian[1], jacobian[1]));
    relief.slope = relief.slope * jacobian;
    relief.broad_slope = relief.broad_slope * jacobian;
    relief.variance *= stretch;
    relief.broad_variance *= stretch;
#if PLAINS
    flatten_plains(relief, offset);
#endif
#if TERRACES
    cut_terraces(relief, footprint, 2.7, 0.6);
    cut_terraces(relief, footprint, 1.0, 1.0);
    cut_terraces(relief, footprint, 1.0, 1.0);
#endif
#endif

#if HEIGHTMAP
    relief = on_heightmap(relief, offset, footprint);
#endif
    return relief;
}

// The same, band-limited to a grid.
Relief relief_on_grid(vec2 offset, float spacing) {
    return relief_at(offset, round_footprint(spacing), spacing);
}
