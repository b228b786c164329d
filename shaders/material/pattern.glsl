// Patterns that stand in for the materials.

#include "ground/site.glsl"
#include "material/palette.glsl"
#include "terrain/warp.glsl"

uniform vec3 pattern_color;
uniform float terrain_amplitude;
uniform float pattern_wavelength, pattern_phase;  // metres; the palette's value at the eye

#if PATTERN == PATTERN_FILE
uniform sampler2D user_albedo;  // from pattern/user.frag
#endif

const vec2 PATTERN_AXIS = vec2(0.8, 0.6);  // the palette changes along this direction

// Tuned: how much the warp's curvature blurs, and the length of a piece of a long footprint, in
// warp wavelengths, and the taps that go to each such length.
const float BEND_BLUR = 1.1, PIECE_LENGTH = 0.03, TAPS_PER_PIECE = 2.2;

vec3 warped_palette(vec2 offset, Footprint footprint) {
    mat2 jacobian;
    float t = dot(warped(offset, jacobian), PATTERN_AXIS) / pattern_wavelength + pattern_phase;
    vec2 cycles = PATTERN_AXIS * mat2(footprint.x, footprint.y);
#if WARP
    // The warp also bends within the footprint, which blurs even where its Jacobian is zero.
    vec2 bent = PATTERN_AXIS * jacobian * mat2(footprint.x, footprint.y);
    float bend = BEND_BLUR * warp_strength * square(footprint.ellipse.major) / warp_wavelength;
    if (!by_distance()) cycles = vec2(bent.x, sqrt(square(bent.y) + square(bend)));
#endif
    return palette(t, cycles / pattern_wavelength);
}

vec3 palette_pattern(vec2 offset, Footprint footprint) {
#if TERRAIN_FILTER == ANISOTROPIC && WARP
    // A footprint that is long against the warp's bends is split into shorter ones.
    Ellipse ellipse = footprint.ellipse;
    float piece = max(PIECE_LENGTH * warp_wavelength, ellipse.major / tapped_widths());
    piece = min(max(piece, ellipse.minor), ellipse.major);
    float along = sqrt(max(square(ellipse.major) - square(piece), 0.0));
    float count = min(ceil(0.999 + TAPS_PER_PIECE * along / (piece + 1e-9)), tap_limit);
    vec4 rule = tap_rules[int(count)];
    Footprint part = Footprint(
        ellipse.minor * perpendicular(ellipse.axis), piece * ellipse.axis,
        Ellipse(ellipse.axis, piece, ellipse.minor), piece);
    vec3 sum = vec3(0.0);
    float tap = 0.0;
    do {
        float place = rule.x + rule.y * tap;
        vec2 shift = PIXEL_SIGMA * place * along * ellipse.axis;
        sum += tap_weight(rule, place) * warped_palette(offset + shift, part);
    } while (++tap < count);
    return sum;
#else
    return warped_palette(offset, footprint);
#endif
}

// Where hills within a pixel hide each other, one sees their crests: this many deviations above the
// mean, for each unit of the slope's squared lean in its own deviations. Tuned.
const float SEEN_CRESTS = 0.8;

vec3 pattern_albedo(Site site) {
#if PATTERN == PATTERN_PALETTE
    return palette_pattern(site.ground.position.xz, site.footprint);
#elif PATTERN == PATTERN_HEIGHT
    float variance = max(site.relief.height_variance, square(site.altitude_blur));
    float deviation = TERRAIN_FILTER == OFF ? 0.0 : sqrt(variance);
    float hidden = dot(site.lean, site.lean) / (site.relief.occluding_variance + 1e-9);
    float seen = site.relief.height + SEEN_CRESTS * hidden * sqrt(site.relief.height_variance);
    return height_pattern(seen / terrain_amplitude, deviation / terrain_amplitude);
#elif PATTERN == PATTERN_FILE
    return texelFetch(user_albedo, ivec2(gl_FragCoord.xy), 0).rgb;
#else
    return pattern_color;
#endif
}
