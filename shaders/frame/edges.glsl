// The nearness buffer has ROWS rows to a pixel, which place a silhouette within it.

#include "frame/camera.glsl"

uniform sampler2D nearness;

float nearness_at(vec2 shift) { return pixel_of(nearness, shift).x; }

// How far a neighbour may be off a pixel's plane (nearness and its steps) and still be on the
// same surface. With CREASES, a sharp bend is smoothed too, and not only a silhouette.
float break_tolerance(vec3 plane) {
    return 0.004 * plane.x + (CREASES != 0 ? 0.3 : 1.5) * (abs(plane.y) + abs(plane.z));
}
