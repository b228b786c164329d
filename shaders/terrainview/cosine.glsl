// Public: users' patterns include this. docs/pattern-reference.md describes it.

#include "lib/cosine.glsl"

// The mean of cos(angle) under the reference's Gaussian. `dx` and `dy` are the radians by which the
// angle changes over one pixel.
float filtered_cos(float angle, float dx, float dy) {
    return cos(angle) * gaussian_gain(vec2(dx, dy) / TAU);
}

// Three at once, as for a palette.
vec3 filtered_cos(vec3 angle, vec3 dx, vec3 dy) {
    return vec3(
        filtered_cos(angle.x, dx.x, dy.x), filtered_cos(angle.y, dx.y, dy.y),
        filtered_cos(angle.z, dx.z, dy.z));
}
