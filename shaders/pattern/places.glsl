// Where a pixel lies on the ground, and the footprint that a filter mode gives it.

#include "lib/ellipse.glsl"

// The mode is a uniform here, so that a saved file is compiled once for all of them.
uniform int footprint_shape;
const int TRUE_SHAPE = 0, ROUND_BY_DISTANCE = 1, ROUND_BY_LENGTH = 2;

struct Place {
    vec2 offset;  // metres east and south of the eye
    mat2 steps;  // to the next pixel along each of the screen's axes
    float span;  // metres that a pixel would cover there, facing the eye
    float rise;  // metres above the eye
    bool sky;
};

mat2 footprint_at(Place place) {
    if (footprint_shape == ROUND_BY_DISTANCE) return mat2(place.span);
    if (footprint_shape == TRUE_SHAPE) return place.steps;
    return mat2(ellipse_of(place.steps[0], place.steps[1]).major);
}

#if MAP
uniform vec4 map_frame;  // metres from the eye: the bottom left corner, and a texel's size

Place place_at(vec2 texel) {
    mat2 steps = mat2(map_frame.z, 0.0, 0.0, map_frame.w);
    return Place(map_frame.xy + texel * map_frame.zw, steps, map_frame.z, -1.0, false);
}
#else
#include "frame/surface.glsl"

// Metres. A sheer wall has no extent on the map, and most code divides by the footprint.
const float LEAST_STEP = 1e-12;

Place place_at(vec2 pixel) {
    Surface surface = surface_from(pixel, plane_at(pixel));
    // Sky beside ground is computed too, and a loop may run longer the farther out it is.
    if (surface.sky) return Place(vec2(0.0), mat2(1.0), 1.0, -1.0, true);
    mat2 steps = mat2(surface.step_x.xz, surface.step_y.xz) + mat2(LEAST_STEP);
    return Place(surface.position.xz, steps, surface.span, surface.position.y, false);
}

// Beyond this ratio of distances, a difference between two pixels is no longer a derivative.
const float EVEN_DEPTHS = 1.05;

// Whether the quad with this bottom left pixel lies on more than one surface, or near the horizon.
bool straddles(vec2 first) {
    vec2 lower = vec2(inverse_depth_at(first), inverse_depth_at(first + vec2(1, 0)));
    vec2 upper = vec2(inverse_depth_at(first + vec2(0, 1)), inverse_depth_at(first + vec2(1, 1)));
    vec2 least = min(lower, upper), most = max(lower, upper);
    bool on_border = any(greaterThan((first + 1.0) * pixel_step, vec2(1.0)));
    return on_border || max(most.x, most.y) > EVEN_DEPTHS * min(least.x, least.y);
}
#endif
