// Reads the cached shadows and occlusion. terrainview/render/shadows.py explains the cascades.

#include "lib/math.glsl"

// Side by side, finest first: altitudes below which all and any of the sun is hidden; sky seen.
uniform sampler2D cascades;
uniform vec4 cascade_frames[8];  // the eye's place in each, in texels; texels per metre
uniform vec2 cascade_range;  // first and last in use
uniform float cascade_size;  // texels a side
uniform float cascade_reach;  // metres from the eye that the finest of all serves
uniform float cascade_clearance;

// (sun, sky) that reach a point, each 0 to 1. `blur` is the altitude that a pixel spans.
vec2 terrain_shade(vec2 offset, float altitude, float blur) {
#if SHADOWS
    float range = max(length(offset), cascade_clearance);
    float place = max(log2(range / cascade_reach) / log2(3.0) + 1.0, cascade_range.x);
    float level = floor(place), coarser = smoothstep(0.7, 1.0, place - level);
    float weight = 1.0 - coarser, left = 1.0;
    vec2 shade = vec2(0.0);
    do {
        vec4 frame = cascade_frames[int(min(level, 7.0))];
        vec2 texel = frame.xy + offset * frame.z + vec2(level * cascade_size, 0.0);
        vec3 cached = textureLod(cascades, texel / (cascade_size * vec2(8.0, 1.0)), 0.0).xyz;
        float width = length(vec3(0.24 * (cached.y - cached.x), 0.06 / frame.z, blur));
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
