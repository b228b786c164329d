// A quad over the ground on which a tree's shadow may fall.

#include "forest/impostor.glsl"
#include "forest/tree.glsl"

flat out vec4 to_x, to_y, to_sun;  // from a position to the tree's heights from its middle
flat out float layer;

const float LONGEST_SHADOW = 4.0;  // in the tree's heights, as in passes/tree_list.py
// The ground may leave the plane at the tree's foot by this share of its height, and of the
// distance from the foot, and by so many pixels.
const vec3 UNEVENNESS = vec3(0.04, 0.07, 2.0);

void main() {
    Tree tree = tree_at(quad_index());
    vec3 middle = middle_of(tree), right = vec3(sun_heading.y, 0.0, -sun_heading.x);
    vec3 up = cross(sun_direction, right);
    vec2 elevation = vec2(length(sun_direction.xz), sun_direction.y), corner = quad_corner();
    vec2 stretch = tree.height * vec2(tree.width, mix(1.0, tree.width, square(elevation.y)));
    to_x = vec4(right, -dot(right, middle)) / stretch.x;
    to_y = vec4(up, -dot(up, middle)) / stretch.y;
    to_sun = vec4(sun_direction, -dot(sun_direction, middle)) / tree.height;
    layer = tree.model * VIEWS + floor(view_number(elevation.y) + 0.5);

    vec2 point = corner * stretch * vec2(tree.radius, half_height(elevation, tree.radius));
    vec3 offset = vec3(0.0, 0.5 * tree.height, 0.0) + point.x * right + point.y * up;
    float fall = climb(offset, tree.slope) / max(climb(sun_direction, tree.slope), 1e-3);
    offset -= clamp(fall, -0.5 * tree.height, LONGEST_SHADOW * tree.height) * sun_direction;
    offset.y = dot(offset.xz, tree.slope);

    // Far corners are raised and near ones lowered, but none above the eye.
    vec3 position = tree.foot + offset;
    float slack = dot(UNEVENNESS, vec3(tree.height, length(offset), pixel_size * length(middle)));
    vec2 outward = corner.x * right.xz - corner.y * sun_heading;
    float lift = slack * clamp(2.0 * dot(outward, normalize(position.xz + 1e-6)), -1.0, 1.0);
    float clearance = climb(-tree.foot, tree.slope);
    position.y += clearance > 0.0 ? min(lift, 0.9 * clearance) : lift;
    gl_Position = projected_point(position, 0.0);
}
