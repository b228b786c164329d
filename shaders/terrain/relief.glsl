// The whole height function: twin of terrainview/fractal/relief.py and landforms.py.

#include "terrain/erosion.glsl"
#include "terrain/ladder.glsl"
#include "terrain/warp.glsl"
#if DUNES
#include "terrain/dunes.glsl"
#endif
#if RANGES
#include "terrain/ranges.glsl"
#endif
#if HEIGHTMAP
#include "terrain/heightmap.glsl"
#endif

uniform vec2 plains_origin;
uniform uint plains_key;
uniform float plains_strength, plains_wavelength;
uniform float terrace_strength, terrace_step;

void flatten_plains(inout Relief relief, vec2 offset) {
    const vec2 PLAINS_EDGES = vec2(-0.35, 0.2);  // of the noise, between which a plain rises
    const float FOOT = PLAINS_EDGES.x, RISE = PLAINS_EDGES.y - PLAINS_EDGES.x;
    vec3 noise = gradient_noise(offset / plains_wavelength + plains_origin, plains_key);
    float t = saturate((noise.x - FOOT) / RISE);
    float mask = 1.0 - plains_strength * (1.0 - t * t * (3.0 - 2.0 * t));
    float rate = 6.0 * t * (1.0 - t) * plains_strength / (RISE * plains_wavelength);
    steepen(relief, mask);
    tilt(relief, relief.height * rate * noise.yz);
    relief.height *= mask;
}

// How fast a cut fades, against a plain cosine, and the slope variance that it leaves. Tuned.
const float TERRACE_BLUR = 0.65, TERRACE_VARIANCE = 0.2;
// Even on a cliff, where its footprint is short, a pixel climbs about its own width. Tuned.
const float TERRACE_RISE = 1.25;
const vec2 UNEVEN_CUT = vec2(2.7, 0.6);  // the steps and the strength of a first cut

void cut_terraces(inout Relief relief, Footprint footprint, float steps, float strength) {
    float rise = steps * terrace_step, full = strength * terrace_strength;
#if TERRAIN_FILTER == GRID
    float depth = full * gaussian_gain(footprint.width * relief.slope / rise);
#else
    float depth = full * wave_gain(footprint, TERRACE_BLUR * relief.broad_slope / rise);
#if TERRAIN_FILTER == ANISOTROPIC
    depth *= gaussian_gain(vec2(TERRACE_RISE * footprint.ellipse.minor / rise, 0.0));
#endif
#endif
    float angle = TAU * fract(relief.height / rise);
    float lost = TERRACE_VARIANCE * (square(full) - square(depth)) * dot(relief.slope, relief.slope);
    relief.height -= depth * rise / TAU * sin(angle);
    steepen(relief, 1.0 - depth * cos(angle));
    relief.variance += lost;
    relief.broad_variance += lost;
    relief.occluding_variance += lost;
}

// The ground `offset` metres east and south of the eye, filtered over a footprint. The octaves that
// an `occluding_grid` of that spacing carries count as hiding each other.
Relief relief_at(vec2 offset, Footprint footprint, float occluding_grid) {
    Relief relief = LEVEL;
#if OCTAVES
    mat2 jacobian;
    vec2 moved = warped(offset, jacobian);
    Footprint bent = warped_footprint(footprint, jacobian);
#if EROSION
    vec3 roughness;
    Relief under = eroded(moved, bent, roughness);
    relief = on_eroded(plain_octaves(moved, bent, occluding_grid), under, roughness);
#else
    relief = plain_octaves(moved, bent, occluding_grid);
#endif
    float stretch = 0.5 * (dot(jacobian[0], jacobian[0]) + dot(jacobian[1], jacobian[1]));
    relief.slope = relief.slope * jacobian;
    relief.broad_slope = relief.broad_slope * jacobian;
    relief.variance *= stretch;
    relief.broad_variance *= stretch;
#if DUNES
    add_dunes(relief, offset, footprint);
#endif
#if PLAINS
    flatten_plains(relief, offset);
#endif
#if RANGES
    carve_valleys(relief, offset);
#endif
#if TERRACES
    cut_terraces(relief, footprint, UNEVEN_CUT.x, UNEVEN_CUT.y);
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
