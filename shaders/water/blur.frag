// Fills the mirror's atlas in two steps: each level is blurred down its columns, then ACROSS them.

#include "water/panorama.glsl"

uniform sampler2D source;

out vec4 result;

const float REACH = 2.2;  // standard deviations that the taps cover
const float MOST_TAPS_ACROSS = 6.0;  // to either side
const float WIDEST_BLUR = 4.0;  // times the blur down a column; reached near the zenith
const float PARALLAX_SIGMA = 3.0;  // texels; by eye, enough to hide its steps at ridges

void main() {
    vec2 texel = gl_FragCoord.xy / mirror_size.xy;
    float height = texel.y;
    bool parallax = height > 2.0;
    float level = min(floor(1.0 - log2(max(2.0 - height, 1e-6))), mirror_size.z);
    float row = parallax
        ? (height - 2.0) / PARALLAX_ROWS : (height - level_start(level)) / level_height(level);
    float sigma = parallax ? PARALLAX_SIGMA : added_blur(level);  // texels

#if ACROSS
    // A tilt sideways turns a ray's heading less than a tilt along it turns its elevation: by the
    // tangent of that. So reflections in waves are drawn out towards the eye.
    float rise = rise_of_row(row), turned = rise_per_texel(rise) * rise / (1.0 - rise * rise);
    sigma *= parallax ? 1.0 : min(turned * mirror_size.x / mirror_heading.z, WIDEST_BLUR);
    float taps = min(floor(REACH * sigma + 0.5), MOST_TAPS_ACROSS);
    vec2 center = texel / vec2(1.0, ATLAS_HEIGHT), reach = vec2(REACH * sigma / mirror_size.x, 0.0);
#else
    float taps = ceil(0.5 * REACH * sigma);  // each reads two texels
    vec2 center = vec2(texel.x, row), reach = vec2(0.0, REACH * sigma / mirror_size.y);
#endif

    vec4 sum = vec4(0.0);
    float tap = -taps, total = 0.0;
    do {
        float place = tap / (taps + 0.5), weight = exp(-0.5 * square(REACH * place));
        sum += weight * textureLod(source, center + place * reach, 0.0);
        total += weight;
    } while (++tap <= taps);
    result = sum / total;
}
