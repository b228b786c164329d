// The inverse depth by which a key frame is warped, on a coarse grid that spans the picture; and
// that of the surface itself. A point just beside a silhouette takes the nearer side's, so that a
// ridge is warped in one piece with its trees, and only what lies behind it is stretched.

#include "frame/camera.glsl"
#if CALM_WATER
#include "water/panorama.glsl"
#endif

uniform sampler2D inverse_depth, tree_depth, mirror_hits, mirror_rings;
uniform vec2 cells;
uniform float tree_height;
uniform float mirrored_clouds;  // one over their height above the eye's mirror image
uniform float shallows;  // metres of water, under which its bed matters more than what it mirrors

out vec2 result;

const float REACH = 1.0;  // cells
const float FAINTEST_TREE = 0.04;  // of a pixel
const float STANDING_OUT = 1.5;  // times the inverse depth of what lies behind it

float at(vec2 point) { return textureLod(inverse_depth, point / cells, 0.0).x; }

// How much nearer one of two opposite neighbours is than a plane would have it.
float excess(vec2 point, vec2 way, float center) {
    float one = at(point + REACH * way), other = at(point - REACH * way);
    return min(one + other - 2.0 * center, max(one, other) - center);
}

// The nearest tree around a point, as one over its range. Tips are thinner than a cell.
float trees_around(vec2 point) {
    float nearest = 0.0;
    for (int i = 0; i < 10; i++) {
        vec2 shift = REACH * vec2(0.5 * float(i % 5 - 2), -float(i / 5));
        vec4 layer = textureLod(tree_depth, (point + shift) / cells, 0.0);
        nearest = max(nearest, layer.a > FAINTEST_TREE ? layer.y / layer.a : 0.0);
    }
    return nearest / tree_height;
}

#if CALM_WATER
// Calm water shows things as far beyond its surface as they are from it.
float beyond_water(vec3 ray, float near) {
    float run = length(ray.xz), column = column_of_heading(ray.xz);
    vec4 hit = textureLod(mirror_hits, vec2(column, row_of_rise(-ray.y / length(ray))), 0.0);
    float mirrored = hit.y > 0.5 ? run / hit.z : -ray.y * mirrored_clouds;
    vec2 place = vec2(column, ring_of_range(run / max(near, 1e-9)) / mirror_ranges.z);
    float deep = saturate(-textureLod(mirror_rings, place, 0.0).y / shallows);
    bool level = abs(ray.y + mirror_height * near) < 0.01 * mirror_height * near;
    return level ? mix(near, min(mirrored, near), deep) : near;
}
#endif

void main() {
    vec2 point = floor(gl_FragCoord.xy);
    vec3 ray = ray_through(point / cells / pixel_step);
    float center = at(point);
    float straight = max(excess(point, vec2(1, 0), center), excess(point, vec2(0, 1), center));
    float slanted = max(excess(point, vec2(1, 1), center), excess(point, vec2(1, -1), center));
    float near = center + max(max(straight, slanted), 0.0);
#if TREE_LAYER
    float trees = length(ray) * trees_around(point);
    near = trees > STANDING_OUT * near ? trees : near;
#endif
    result = vec2(near);
#if CALM_WATER
    result.x = beyond_water(ray, near);
#endif
}
