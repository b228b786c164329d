// Without reflections, water mirrors one colour below the skyline.

#include "light/lighting.glsl"

// By eye: the mirrored skyline's blur, in radians and in deviations of the slope; and the rise over
// run below which a skyline is too low to show.
const float SKYLINE_BLUR = 0.008, SKYLINE_SLOPE_BLUR = 1.2, LOWEST_SKYLINE = 0.04;
// By eye: the sunlit share of mirrored land, the slope with which it faces the water, and its haze.
const float LAND_SUNLIT = 0.4, LAND_SLOPE = 0.5, LAND_HAZE = 0.08;

// Slopes that face the water are lit when the sun is behind the eye.
vec3 mirrored_land(vec3 view) {
    float facing = max(sun_direction.y - LAND_SLOPE * dot(sun_direction.xz, view.xz), 0.0);
    vec3 albedo = vec3(mean_reds.x, mean_greens.x, mean_blues.x);
    vec3 land = albedo * (LAND_SUNLIT * facing * sun_light + ambient_light);
    return mix(land, sky_light(view), LAND_HAZE);
}

// The land's share of a ray with this rise, where the slopes that were filtered away have this
// deviation and the skyline has the rise over run `hills`.
float below_skyline(float rise, float hills, float deviation) {
    float blur = SKYLINE_BLUR + SKYLINE_SLOPE_BLUR * deviation;
    return normal_below((hills - rise) / blur) * smoothstep(0.0, LOWEST_SKYLINE, hills);
}
