// Reads the cached shadows and occlusion. terrainview/render/shadows.py explains the cascades.

#include "lib/math.glsl"

// Side by side, finest first: the altitudes below which all and any of the sun is hidden, the share
// of the sky that is seen, and the ground's altitude.
uniform sampler2D cascades;
uniform vec4 cascade_frames[8];  // the eye's place in each, in texels; texels per metre
uniform vec2 cascade_range;  // first and last in use
uniform float cascade_size;  // texels a side
uniform float cascade_reach;  // metres from the eye that the finest of all serves
uniform float cascade_clearance;

// The cascade that serves a point, and how far it is towards the next.
float cascade_for(vec2 offset) {
    float range = max(length(offset), cascade_clearance);
    return max(log2(range / cascade_reach) / log2(3.0) + 1.0, cascade_range.x);
}

vec4 read_cascade(vec2 offset, float level, out float texel_size) {
    vec4 frame = cascade_frames[int(min(level, 7.0))];
    vec2 texel = frame.xy + offset * frame.z + vec2(level * cascade_size, 0.0);
    texel_size = 1.0 / frame.z;
    return textureLod(cascades, texel / (cascade_size * vec2(8.0, 1.0)), 0.0);
}

// Rise over run to the skyline along a heading, from a point at this altitude.
float skyline(vec2 offset, float altitude, vec2 heading) {
    float steepest = -1.0;
#if SHADOWS
    float reach = 12.0 + 0.01 * length(offset), unused;
    for (int i = 0; i < 16; i++) {
        vec2 there = offset + reach * heading;
        float level = floor(cascade_for(there));
        float rise = read_cascade(there, level, unused).w - altitude;
        steepest = level > cascade_range.y ? steepest : max(steepest, rise / reach);
        reach = 1.3 * reach + 20.0;
    }
#endif
    return steepest;
}

// (sun, sky) that reach a point, each 0 to 1. `blur` is the altitude that a pixel spans.
vec2 terrain_shade(vec2 offset, float altitude, float blur) {
#if SHADOWS
    float place = cascade_for(offset);
    float level = floor(place), coarser = smoothstep(0.7, 1.0, place - level);
    float weight = 1.0 - coarser, left = 1.0;
    vec2 shade = vec2(0.0);
    do {
        float texel_size;
        vec4 cached = read_cascade(offset, level, texel_size);
        float width = length(vec3(0.24 * (cached.y - cached.x), 0.06 * texel_size, blur));
        float sun = normal_below((altitude - 0.5 * (cached.x + cached.y)) / width);
        shade += weight * (level > cascade_range.y ? vec2(1.0) : vec2(sun, cached.z));
        left -= weight;
        weight = left;
        level += 1.0;
    } while (left > 1e-3);
    return shade;
#else
    return vec2(1.0);
#endif
}
