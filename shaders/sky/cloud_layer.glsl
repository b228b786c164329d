// The clouds' density, and the cached map of it that shadows are read from.

#include "material/stack.glsl"

uniform float cloud_layers;
uniform vec2 cloud_levels;  // the texture's value at a cloud's edge, and its standard deviation
uniform float cloud_softness;

const int CLOUD_STACK = 4;

// In standard deviations above a cloud's edge; and how much of the texture's was filtered away.
vec2 cloud_density(vec2 offset, Ellipse pixel) {
    Texture read = read_stack(CLOUD_STACK, 0, offset, pixel);
    float lost = square(saturate(1.0 - read.sharp / cloud_layers));
    return vec2((dot(read.color, LUMA) - cloud_levels.x) / cloud_levels.y, 0.6 * lost);
}

float cloud_opacity(vec2 density) {
    float width = sqrt(square(0.5 * cloud_softness) + square(density.y));
    return normal_below((density.x - 0.5 * cloud_softness) / width);
}
