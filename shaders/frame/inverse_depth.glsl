// Inverse depth is one over the metres ahead, and zero for sky. Its buffer has ROWS rows to a pixel,
// which place a silhouette within it.

#include "frame/camera.glsl"

uniform sampler2D inverse_depth;

float inverse_depth_at(vec2 shift) { return pixel_of(inverse_depth, shift).x; }

// Left, below, right and above.
vec4 inverse_depth_around() {
    return vec4(
        inverse_depth_at(vec2(-1, 0)), inverse_depth_at(vec2(0, -1)),
        inverse_depth_at(vec2(1, 0)), inverse_depth_at(vec2(0, 1)));
}

// The steps along x and y from the pixels before, and to those after.
vec4 inverse_depth_steps(float center, vec4 around) {
    vec2 before = center - around.xy, after = around.zw - center;
    // Beyond the picture's border there is no neighbour.
    before = mix(before, after, lessThan(gl_FragCoord.xy, vec2(1.0)));
    after = mix(after, before, greaterThan((gl_FragCoord.xy + 1.0) * pixel_step, vec2(1.0)));
    return vec4(before, after);
}

// Of the steps to both neighbours, the smaller is the one that stays on this surface.
vec3 plane_of(float center, vec4 steps) {
    return vec3(center, mix(steps.zw, steps.xy, lessThan(abs(steps.xy), abs(steps.zw))));
}

// This pixel's inverse_depth, and its steps along x and y.
vec3 pixel_plane() {
    float center = inverse_depth_at(vec2(0.0));
    return plane_of(center, inverse_depth_steps(center, inverse_depth_around()));
}

// How far a neighbour may be off a pixel's plane and still be on the same surface. With CREASES, a
// sharp bend is smoothed too, and not only a silhouette.
float break_tolerance(vec3 plane) {
    return 0.004 * plane.x + (CREASES != 0 ? 0.3 : 1.5) * (abs(plane.y) + abs(plane.z));
}
