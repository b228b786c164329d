// Inverse depth is one over the metres ahead, and zero for sky. Its buffer has ROWS rows to a
// pixel, which place a silhouette within it. Pixels are counted from the target's bottom left.

#include "frame/camera.glsl"

uniform sampler2D inverse_depth;

// The sampler clamps, faster than a shader can.
float inverse_depth_at(vec2 pixel) { return textureLod(inverse_depth, pixel * pixel_step, 0.0).x; }

// Left, below, right and above.
vec4 inverse_depth_around(vec2 pixel) {
    return vec4(
        inverse_depth_at(pixel - vec2(1, 0)), inverse_depth_at(pixel - vec2(0, 1)),
        inverse_depth_at(pixel + vec2(1, 0)), inverse_depth_at(pixel + vec2(0, 1)));
}

// The steps along x and y from the pixels before, and to those after.
vec4 inverse_depth_steps(vec2 pixel, float center, vec4 around) {
    vec2 before = center - around.xy, after = around.zw - center;
    // Beyond the picture's border there is no neighbour.
    before = mix(before, after, lessThan(pixel, vec2(1.0)));
    after = mix(after, before, greaterThan((pixel + 1.0) * pixel_step, vec2(1.0)));
    return vec4(before, after);
}

// Of the steps to both neighbours, the smaller is the one that stays on this surface.
vec3 plane_of(float center, vec4 steps) {
    return vec3(center, mix(steps.zw, steps.xy, lessThan(abs(steps.xy), abs(steps.zw))));
}

// A pixel's inverse depth, and its steps along x and y.
vec3 plane_at(vec2 pixel) {
    float center = inverse_depth_at(pixel);
    return plane_of(center, inverse_depth_steps(pixel, center, inverse_depth_around(pixel)));
}

// A neighbour is on another surface if it is off a pixel's plane by this share of the distance plus
// so many of the plane's steps. Tuned.
const float BREAK_SHARE = 0.004, BREAK_STEPS = 1.5;

float break_tolerance(vec3 plane) {
    return BREAK_SHARE * plane.x + BREAK_STEPS * (abs(plane.y) + abs(plane.z));
}
