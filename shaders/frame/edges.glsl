// The nearness buffer has ROWS rows to a pixel, which place a silhouette within it.

uniform sampler2D nearness;

ivec2 center_row(ivec2 pixel) { return ivec2(pixel.x, pixel.y * ROWS + ROWS / 2); }

float nearness_at(ivec2 row) {
    return texelFetch(nearness, clamp(row, ivec2(0), textureSize(nearness, 0) - 1), 0).x;
}

// How far a neighbour may be off a pixel's plane (nearness and its steps) and still be on the
// same surface.
float break_tolerance(vec3 plane) { return 0.004 * plane.x + 1.5 * (abs(plane.y) + abs(plane.z)); }
