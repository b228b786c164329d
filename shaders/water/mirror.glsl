// The light that water mirrors.

#include "light/lighting.glsl"
#include "water/body.glsl"
#include "water/waves.glsl"
#if REFLECTIONS
#include "water/image.glsl"
#else
#include "water/skyline.glsl"
#endif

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

// The mirrored light, and the share of the pixel's that it is. Three slopes along the view stand in
// for those that were filtered away.
vec4 mirrored(Sea sea, Surface surface) {
    vec3 view = surface.view;
    vec2 heading = view.xz * inversesqrt(dot(view.xz, view.xz) + 1e-12);
    float deviation = sqrt(dot(sea.variance, heading * heading));
#if REFLECTIONS
    vec4 rays = vec4(0.0);  // their weighted sum, and that of their squared rise
#else
    vec3 land = mirrored_land(view);
    float hills = skyline(surface.position.xz, water_level, heading);
#endif
    vec2 least = sea.roughness * vec2(LEAST_FACING, FACING_BEND);
    vec4 sum = vec4(0.0);
    int node = -1;
    do {
        vec2 slope = sea.slope + OUTER_NODE * float(node) * deviation * heading;
        vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y)), ray = reflect(view, normal);
        ray.y = abs(ray.y);
        float share = fresnel(least.x + mean_positive(-dot(view, normal), least.y));
        share *= node == 0 ? MIDDLE_WEIGHT : OUTER_WEIGHT;
#if REFLECTIONS
        sum += share * vec4(sky_light(ray), 1.0);
        rays += share * vec4(ray, ray.y * ray.y);
#else
        sum += share * vec4(mix(sky_light(ray), land, below_skyline(ray.y, hills, deviation)), 1.0);
#endif
    } while (++node <= 1);
#if REFLECTIONS
    rays /= sum.a;
    sum.rgb *= sunlit_air(far * rays.xyz, normalize(rays.xyz));
    vec4 image = mirror_image(view, rays.xyz, sqrt(max(rays.w - rays.y * rays.y, 0.0)));
    sum.rgb = sum.a * image.rgb + (1.0 - image.a) * sum.rgb;
#endif
    return sum;
}
