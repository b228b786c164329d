// The coordinates of a coarse grid that says how much of the air is in shadow. Its cells span the
// whole picture, and it has one slice of them for each range from the eye. The slices grow with
// their range, and are stacked in one texture.

#include "lib/math.glsl"

uniform vec3 shaft_right, shaft_up, shaft_forward;  // the first two reach to the picture's sides
uniform vec2 shaft_ranges;  // see `range_of_slice`
uniform vec2 shaft_cells;

const float SLICES = 20.0;  // they lie one above another

float range_of_slice(float slice) { return shaft_ranges.x * (exp(shaft_ranges.y * slice) - 1.0); }
float slice_of_range(float range) { return log(1.0 + range / shaft_ranges.x) / shaft_ranges.y; }

// The first and the last cell lie on the picture's borders.
vec3 ray_of_cell(vec2 cell) {
    vec2 place = 2.0 * cell / (shaft_cells - 1.0) - 1.0;
    return normalize(shaft_forward + place.x * shaft_right + place.y * shaft_up);
}

vec2 cell_of_ray(vec3 ray) {
    vec2 place = vec2(dot(ray, shaft_right), dot(ray, shaft_up))
        / vec2(dot(shaft_right, shaft_right), dot(shaft_up, shaft_up));
    place = clamp(place / max(dot(ray, shaft_forward), 1e-3), -1.0, 1.0);
    return (0.5 + 0.5 * place) * (shaft_cells - 1.0);
}
