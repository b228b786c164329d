// A box around the part of a tree's shadow that may meet the ground, as six quads.

#include "forest/impostor.glsl"
#include "forest/tree.glsl"

uniform vec4 tree_shadow_frame;

flat out vec4 to_x, to_y, to_sun;  // from a position to the tree's heights from its middle
flat out float layer;

// The tree's heights behind its middle between which its shadow lies; shadow.frag fades it there.
const vec2 SHADOW_SPAN = vec2(-0.6, 3.4);
// The ground may leave the plane at the tree's foot by this share of its height, and of the
// distance from the foot, and by so many pixels.
const vec3 UNEVENNESS = vec3(0.035, 0.1, 1.5);

void main() {
    Tree tree = tree_at(quad_index() / 6);
#if STREAMED
    gl_Position = NOWHERE;
    if (tree.height <= 0.0) return;
#endif
    vec3 middle = middle_of(tree), right = vec3(sun_heading.y, 0.0, -sun_heading.x);
    vec3 up = cross(sun_direction, right);
    vec2 elevation = vec2(length(sun_direction.xz), sun_direction.y);
    vec2 stretch = tree.height * vec2(tree.width, mix(1.0, tree.width, square(elevation.y)));
    to_x = vec4(right, -dot(right, middle)) / stretch.x;
    to_y = vec4(up, -dot(up, middle)) / stretch.y;
    to_sun = vec4(sun_direction, -dot(sun_direction, middle)) / tree.height;
    layer = tree.model * VIEWS + floor(view_number(elevation.y) + 0.5);

    int face = quad_index() % 6;
    float hand = float(2 * (face & 1) - 1);
    vec3 corner = vec3(quad_corner() * vec2(-hand, 1.0), hand);
    corner = face < 2 ? corner : face < 4 ? corner.yzx : corner.zxy;

    vec2 point = stretch * outline_corner(corner.xy, elevation, tree.radius, tree.broadleaf);
    vec3 offset = vec3(0.0, 0.5 * tree.height, 0.0) + point.x * right + point.y * up;
    float descent = max(climb(sun_direction, tree.slope), 1e-3);
    float fall = climb(offset, tree.slope) / descent;
    float run = length(offset - clamp(fall, 0.0, SHADOW_SPAN.y * tree.height) * sun_direction);
    float slack = dot(UNEVENNESS, vec3(tree.height, run, pixel_size * length(middle)));
    fall = clamp((fall - corner.z * slack / descent) / tree.height, SHADOW_SPAN.x, SHADOW_SPAN.y);
    gl_Position = projected_point(tree.foot + offset - fall * tree.height * sun_direction, 0.0);

    vec2 in_window = 0.5 * (gl_Position.xy + gl_Position.w) / pixel_step;
    vec2 in_mask = in_window * tree_shadow_frame.xy + gl_Position.w * tree_shadow_frame.zw;
    gl_Position.xyz = vec3(2.0 * in_mask - gl_Position.w, 0.0);
    if (sun_direction.y <= 0.0 || behind_ground(tree, 0.5 * SHADOW_SPAN.y)) gl_Position = NOWHERE;
}
