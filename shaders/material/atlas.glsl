// Filtered reads of a tile. terrainview/spectral/atlas.py lays its mip levels out side by side, so
// that every driver filters alike and the level is exact for each pixel.

#include "frame/filter.glsl"

uniform sampler2DArray tiles;

const float TILE_SIZE = 512.0, TOP_LEVEL = 7.0;  // the top level is the tile's mean
const vec2 ATLAS_SIZE = vec2(772.0, 522.0);
const float LEVEL_VARIANCE = 0.583;  // level L is blurred by this times (4^L - 1) texels squared
const vec2 SECOND_LEVEL = vec2(515.0, 511.0);  // where the column of smaller levels starts and ends
// Without taps, the share of the long axis that picks the level: between blur and shimmer, by eye.
const float TRILINEAR_SHARE = 0.7;
// Taps to begin with and for each width of the level's blur. When few are allowed: the taps that are
// saved, and the texels that are added to that width. These trade time for error.
const float FIRST_TAPS = 0.7, TAPS_PER_WIDTH = 1.8, TEXTURE_TAPS_SAVED = 1.7, TEXELS_ADDED = 5.0;

vec4 read_level(vec2 within, float slice, float level) {
    float size = float(512 >> int(level));
    vec2 corner = level > 0.0 ? SECOND_LEVEL - vec2(0.0, 2.0 * (size - level)) : vec2(1.0);
    return textureLod(tiles, vec3((corner + within * size) / ATLAS_SIZE, slice), 0.0);
}

// Adds a read between two levels to a sum.
void add_tap(inout vec4 sum, float weight, vec2 uv, float slice, float level) {
    float lower = min(floor(level), TOP_LEVEL - 1.0), upper_weight = weight * (level - lower);
    vec2 within = fract(uv);
    sum += (weight - upper_weight) * read_level(within, slice, lower);
    sum += upper_weight * read_level(within, slice, lower + 1.0);
}

// The level that is as blurred as a pixel this many tiles wide.
float level_for(float width) {
    float variance = square(PIXEL_SIGMA * TILE_SIZE * width);
    return min(0.5 * log2(1.0 + variance / LEVEL_VARIANCE), TOP_LEVEL);
}

// The width that picks the mip level. Whatever the footprint has beyond it is left to taps.
float mip_width(Ellipse ellipse) {
#if TEXTURE_FILTER == OFF
    return 0.0;
#elif TEXTURE_FILTER == ANISOTROPIC
    return max(ellipse.minor, ellipse.major / tapped_widths());
#else
    return max(ellipse.minor, TRILINEAR_SHARE * ellipse.major);
#endif
}

// `ellipse` is in tiles.
vec4 read_tile(vec2 uv, float slice, Ellipse ellipse, out float level) {
    float width = mip_width(ellipse);
    level = level_for(width);
#if TEXTURE_FILTER == OFF
    return read_level(fract(uv), slice, 0.0);
#elif TEXTURE_FILTER == ANISOTROPIC
    float along = sqrt(max(square(ellipse.major) - square(width), 0.0));
    float tap_width = width + (few_taps() ? (1.0 + TEXELS_ADDED) / TILE_SIZE : 1.0 / TILE_SIZE);
    float first = few_taps() ? FIRST_TAPS - TEXTURE_TAPS_SAVED : FIRST_TAPS;
    int count = int(clamp(ceil(first + TAPS_PER_WIDTH * along / tap_width), 1.0, tap_limit));
    vec4 rule = tap_rules[count], sum = vec4(0.0);
    vec2 reach = PIXEL_SIGMA * along * ellipse.axis;
    int tap = 0;
    do {
        float place = rule.x + rule.y * float(tap);
        add_tap(sum, tap_weight(rule, place), uv + place * reach, slice, level);
    } while (++tap < count);
    return sum;
#else
    vec4 sum = vec4(0.0);
    add_tap(sum, 1.0, uv, slice, level);
    return sum;
#endif
}
