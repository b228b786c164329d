// Reads the terrain's shadows and occlusion from the cascades: square maps around the eye, each
// coarser and wider than the last, which terrainview/render/passes/shadows.py bakes.

#include "lib/math.glsl"
#include "light/cascade_layout.glsl"

// Side by side, finest first: the altitudes below which all and any of the sun is hidden, the share
// of the sky that is seen, and the ground's altitude.
uniform sampler2D cascades;
uniform vec4 cascade_frames[8];  // the eye's place in each, in texels; texels per metre
uniform vec2 cascade_range;  // first and last in use
uniform float cascade_size;  // texels a side
uniform float cascade_reach;  // metres from the eye that the finest of all serves
uniform float cascade_clearance;

const float CASCADE_BLEND = 0.7;  // of the way through a cascade, where the next begins to show
// Standard deviations of a shadow's edge: of the penumbra's height, as for a disc; and of a texel,
// which hides the grid.
const float PENUMBRA_SIGMA = 0.24, TEXEL_SIGMA = 0.06;

// The cascade that serves a point, and how far it is towards the next.
float cascade_for(vec2 offset) {
    float range = max(length(offset), cascade_clearance);
    return max(log2(range / cascade_reach) / log2(CASCADE_RATIO) + 1.0, cascade_range.x);
}

vec4 read_cascade(vec2 offset, float level, out float texel_size) {
    vec4 frame = cascade_frames[int(min(level, CASCADES - 1.0))];
    vec2 texel = frame.xy + offset * frame.z + vec2(level * cascade_size, 0.0);
    texel_size = 1.0 / frame.z;
    return textureLod(cascades, texel / (cascade_size * vec2(CASCADES, 1.0)), 0.0);
}

// Rise over run to the skyline along a heading, from a point at this altitude.
float skyline(vec2 offset, float altitude, vec2 heading) {
    float steepest = -1.0;
#if SHADOWS
    // Metres to the first sample, and per metre of distance; then sixteen steps reach 5 km.
    const float FIRST = 12.0, FIRST_SHARE = 0.01, GROWTH = 1.3, STEP = 20.0;
    float reach = FIRST + FIRST_SHARE * length(offset), unused;
    for (int i = 0; i < 16; i++) {
        vec2 there = offset + reach * heading;
        float level = floor(cascade_for(there));
        float rise = read_cascade(there, level, unused).w - altitude;
        steepest = level > cascade_range.y ? steepest : max(steepest, rise / reach);
        reach = GROWTH * reach + STEP;
    }
#endif
    return steepest;
}

// (sun, sky) that reach a point, each 0 to 1. `blur` is the altitude that a pixel spans.
vec2 terrain_shade(vec2 offset, float altitude, float blur) {
#if SHADOWS
    float place = cascade_for(offset);
    float level = floor(place), coarser = smoothstep(CASCADE_BLEND, 1.0, place - level);
    float weight = 1.0 - coarser, left = 1.0;
    vec2 shade = vec2(0.0);
    int read = 0;
    do {
        float texel_size;
        vec4 cached = read_cascade(offset, level, texel_size);
        float penumbra = PENUMBRA_SIGMA * (cached.y - cached.x);
        float width = length(vec3(penumbra, TEXEL_SIGMA * texel_size, blur));
        float sun = normal_below((altitude - 0.5 * (cached.x + cached.y)) / width);
        shade += weight * (level > cascade_range.y ? vec2(1.0) : vec2(sun, cached.z));
        left -= weight;
        weight = left;
        level += 1.0;
    } while (++read < 2 && left > 1e-3);
    return shade;
#else
    return vec2(1.0);
#endif
}
