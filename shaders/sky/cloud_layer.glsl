// The clouds' density, and the cached map of it that shadows are read from.

#include "material/stack.glsl"

uniform vec4 cloud_losses;  // deviations filtered away by pixels 25, 125, 625 and 3125 m wide
uniform vec2 cloud_levels;  // the texture's value at a cloud's edge, and its standard deviation
uniform float cloud_softness;

const int CLOUD_STACK = 4;  // after the materials
const float FIRST_WIDTH = 25.0, WIDTH_RATIO = 5.0;  // of `cloud_losses`
const float MAJOR_SHARE = 0.3;  // a long footprint loses more than its area says. Tuned.

// In standard deviations above a cloud's edge; and how much of the texture's was filtered away.
vec2 cloud_density(vec2 offset, Ellipse pixel) {
    Texture read = NO_TEXTURE;
    add_stack(read, 1.0, 1.0, CLOUD_STACK, 0, offset, pixel);
    float width = sqrt(max(pixel.major * mix(pixel.minor, pixel.major, MAJOR_SHARE), 1e-6));
    float place = min(log2(width / FIRST_WIDTH) / log2(WIDTH_RATIO), 3.0);
    float lost = dot(cloud_losses, max(1.0 - abs(place - vec4(0, 1, 2, 3)), 0.0));
    return vec2((dot(read.color, LUMA) - cloud_levels.x) / cloud_levels.y, lost);
}

float cloud_opacity(vec2 density) {
    float width = sqrt(square(0.5 * cloud_softness) + square(density.y));
    return normal_below((density.x - 0.5 * cloud_softness) / width);
}
