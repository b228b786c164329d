// What water mirrors: the sky, and one colour below the skyline.

#include "light/lighting.glsl"
#include "water/body.glsl"
#include "water/waves.glsl"

const float HEAD_ON_REFLECTANCE = 0.02;  // ((n - 1) / (n + 1))^2 for water's index n = 1.33

// Christophe Schlick's approximation of the share that is mirrored.
float fresnel(float facing) {
    return mix(HEAD_ON_REFLECTANCE, 1.0, pow(1.0 - saturate(facing), 5.0));
}

// Three-point Gauss-Hermite quadrature: outer nodes in standard deviations, and the weights.
const float OUTER_NODE = 1.732, MIDDLE_WEIGHT = 4.0 / 6.0, OUTER_WEIGHT = 1.0 / 6.0;
// Waves hide their far sides, so a grazing view never meets a full mirror: the cosine of the angle
// of incidence is kept above the first, through a bend as wide as the second. By eye.
const float LEAST_FACING = 0.05, FACING_BEND = 0.06;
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

// The mirrored light, and the share of the pixel's that it is. Three slopes along the view stand in
// for those that were filtered away.
vec4 mirrored(Sea sea, Surface surface) {
    vec3 view = surface.view, land = mirrored_land(view);
    vec2 heading = view.xz * inversesqrt(dot(view.xz, view.xz) + 1e-12);
    float deviation = sqrt(dot(sea.variance, heading * heading));
    float hills = skyline(surface.position.xz, water_level, heading);
    float blur = SKYLINE_BLUR + SKYLINE_SLOPE_BLUR * deviation;
    vec4 sum = vec4(0.0);
    for (int i = -1; i <= 1; i++) {
        vec2 slope = sea.slope + OUTER_NODE * float(i) * deviation * heading;
        vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y)), ray = reflect(view, normal);
        ray.y = abs(ray.y);
        float hidden = normal_below((hills - ray.y) / blur) * smoothstep(0.0, LOWEST_SKYLINE, hills);
        float share = fresnel(LEAST_FACING + mean_positive(-dot(view, normal), FACING_BEND));
        float weight = i == 0 ? MIDDLE_WEIGHT : OUTER_WEIGHT;
        sum += weight * share * vec4(mix(sky_light(ray), land, hidden), 1.0);
    }
    return sum;
}
