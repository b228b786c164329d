// What a user's texture and textureGrad become. The mip level blurs by the footprint's width, and a
// row of taps covers the rest of its length. That is done here, so that all drivers filter alike.

#include "lib/cosine.glsl"
#include "lib/ellipse.glsl"
#include "pattern/derivatives.glsl"

uniform float texture_taps;  // the most; one gives trilinear filtering

const float TAP_REACH = 2.3;  // standard deviations of the pixel's Gaussian that the row covers
const float WIDTHS_IN_A_TAP = 0.6;  // of the footprint's length; more would leave gaps in the row

// From the footprint that the pattern is told of to the one that textures are filtered over.
mat2 to_texture_footprint;

vec4 host0textureGrad(sampler2D image, vec2 uv, vec2 dx, vec2 dy) {
    vec2 size = vec2(textureSize(image, 0));
    mat2 steps = mat2(dx * size, dy * size) * to_texture_footprint;  // in texels
    Ellipse pixel = ellipse_of(steps[0], steps[1]);
    float width = max(pixel.minor, pixel.major / max(WIDTHS_IN_A_TAP * texture_taps, 1.0));
    // A level's box and its bilinear read have a variance of 4^level / 4 together.
    float level = 0.5 * log2(1.0 + square(2.0 * PIXEL_SIGMA * width));
    float rest = sqrt(max(square(pixel.major) - square(width), 0.0));
    float count = clamp(ceil(0.9 + rest / (WIDTHS_IN_A_TAP * max(width, 1.0))), 1.0, texture_taps);
    vec2 deviation = PIXEL_SIGMA * rest * pixel.axis / size;
    vec4 sum = vec4(0.0);
    float tap = 0.0, weights = 0.0;
    do {
        float place = TAP_REACH * ((2.0 * tap + 1.0) / count - 1.0);
        float weight = exp(-0.5 * place * place);
        sum += weight * textureLod(image, uv + place * deviation, level);
        weights += weight;
    } while (++tap < count);
    return sum / weights;
}

vec4 host0texture(sampler2D image, vec2 uv, float bias) {
    return host0textureGrad(image, uv, exp2(bias) * host0dFdx(uv), exp2(bias) * host0dFdy(uv));
}

vec4 host0texture(sampler2D image, vec2 uv) { return host0texture(image, uv, 0.0); }
