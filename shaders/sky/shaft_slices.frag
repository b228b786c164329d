// For each cell of each slice: the light that its air scatters to the eye, and how much of that the
// shadows of the terrain and of the clouds take away.

#include "light/cascades.glsl"
#include "sky/air.glsl"
#include "sky/shafts.glsl"
#if CLOUDS
#include "sky/cloud_map.glsl"
#endif

out vec2 result;  // the light that is lost, and all of it

const int SAMPLES = 2;  // to a slice
// A shadow's edge is blurred by this share of the altitude that the step to the next sample crosses
// it by, and of a cell's width. Less shows the slices as bands.
const float STEP_BLUR = 0.45, CELL_BLUR = 0.7;

float sun_in_air(vec3 position, float blur) {
    float sun = 1.0;
#if SHADOWS
    float level = floor(cascade_for(position.xz)), texel_size;
    vec4 cached = read_cascade(position.xz, level, texel_size);
    // A slice reaches past the ground that a pixel sees. Air at that ground stands in for the rest.
    position.y = max(position.y, cached.w + blur - eye_altitude);
    float width = length(vec2(PENUMBRA_SIGMA * (cached.y - cached.x), blur));
    float above = position.y + eye_altitude - 0.5 * (cached.x + cached.y);
    sun = level > cascade_range.y ? 1.0 : normal_below(above / width);
#endif
#if CLOUDS
    sun *= sun_past_clouds(position, sun_direction);
#endif
    return sun;
}

void main() {
    vec2 texel = floor(gl_FragCoord.xy);
    float slice = floor((texel.y + 0.5) / shaft_cells.y);
    vec3 ray = ray_of_cell(texel - vec2(0.0, slice * shaft_cells.y));
    float sun_slope = max(sun_direction.y, 0.0) / (length(sun_direction.xz) + 0.05);
    float crossing = min(abs(ray.y - sun_slope * dot(ray.xz, sun_heading)), 1.0);
    float cell_angle = 2.0 * length(shaft_up) / shaft_cells.y;

    float first = range_of_slice(slice), last = range_of_slice(slice + 1.0);
    float stride = (last - first) / float(SAMPLES), sun = 0.0;
    for (int i = 0; i < SAMPLES; i++) {
        float range = first + (float(i) + 0.5) * stride;
        sun += sun_in_air(range * ray, STEP_BLUR * crossing * stride + CELL_BLUR * cell_angle * range);
    }
    float scattered = clear_air(first * ray, first).g - clear_air(last * ray, last).g;
    result = max(scattered, 1e-9) * vec2(1.0 - sun / float(SAMPLES), 1.0);
}
