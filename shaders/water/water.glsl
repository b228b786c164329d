// The light that water reflects and lets through.

#include "frame/filter.glsl"
#include "frame/surface.glsl"
#include "lib/tone.glsl"
#include "light/lighting.glsl"
#include "water/body.glsl"
#include "water/waves.glsl"

float fresnel(float facing) { return 0.02 + 0.98 * pow(1.0 - saturate(facing), 5.0); }

// The mirrored sky, and the share of the light that it is. Three slopes along the view stand in for
// those that were filtered away. Below the skyline the mirror shows the `land`'s colour instead.
vec4 mirrored(Sea sea, Surface surface, vec3 land) {
    vec3 view = surface.view;
    vec2 heading = view.xz * inversesqrt(dot(view.xz, view.xz) + 1e-12);
    float deviation = sqrt(dot(sea.variance, heading * heading));
    float hills = skyline(surface.position.xz, water_level, heading);
    vec4 sum = vec4(0.0);
    for (int i = -1; i <= 1; i++) {
        vec2 slope = sea.slope + 1.732 * float(i) * deviation * heading;
        vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y)), ray = reflect(view, normal);
        ray.y = abs(ray.y);
        float hidden = normal_below((hills - ray.y) / (0.008 + 1.2 * deviation))
            * smoothstep(0.0, 0.04, hills);
        // Waves hide their far sides, so a grazing view never meets a full mirror.
        float share = fresnel(0.05 + mean_positive(-dot(view, normal), 0.06));
        sum += (i == 0 ? 4.0 : 1.0) / 6.0 * share * vec4(mix(sky_light(ray), land, hidden), 1.0);
    }
    return sum;
}

// The share of the pixel that the sun's glints turn white. A glint is far brighter than white, so
// it is filtered as the area it covers and not as light.
float glitter(Sea sea, vec3 view) {
    const float OWN_VARIANCE = 0.0025;
    vec3 halfway = normalize(sun_direction - view + vec3(0.0, 1e-6, 0.0));
    vec2 miss = -halfway.xz / max(halfway.y, 1e-3) - sea.slope, lobe = OWN_VARIANCE + sea.variance;
    float strength = 1.0 - exp(-25.0 * fresnel(-dot(view, halfway)));
    return strength * OWN_VARIANCE * inversesqrt(lobe.x * lobe.y)
        * exp(-0.5 * dot(miss, miss / lobe));
}

// The colour of the pixel with water over its ground, which sends `light` when dry.
vec3 flooded(
    vec3 light, float evenness, Surface surface, Footprint footprint, float depth, float climb,
    vec2 shade) {
    if (eye_altitude < water_level) return submerged(light, surface.range + max(depth, 0.0));
    vec3 daylight = daylight_at(shade.x);
    float blur = sqrt(square(climb) + square(0.02));
    Sea sea = sea_at(surface.position.xz, footprint, depth > -1.0 - 3.0 * blur);
    float lapping = depth + 0.3 * clamp(sea.height, -2.0, 2.0), wet = normal_below(lapping / blur);
    light *= 1.0 - 0.4 * normal_below((depth + 0.35) / (blur + 0.15));  // wet sand is darker

    vec3 under =
        mix(water_color * daylight, light, water_transmittance(mean_positive(lapping, blur)));
    float surf = 0.1 * inversesqrt(0.01 + square(blur));
    under += 0.3 * surf * exp(-50.0 * square(surf * (lapping - 0.1))) * daylight;
    // Slopes that face the water are lit when the sun is behind the eye.
    float facing = 0.4 * max(sun_direction.y - 0.5 * dot(sun_direction.xz, surface.view.xz), 0.0);
    vec3 land =
        vec3(mean_reds.x, mean_greens.x, mean_blues.x) * (facing * sun_light + ambient_light);
    vec4 mirror = mirrored(sea, surface, mix(land, sky_light(surface.view), 0.08));
    light = mix(light, (1.0 - mirror.a) * under + mirror.rgb, wet);

    vec3 color =
        through_air(light, mix(evenness, 1.0, wet), surface.position, surface.view, surface.range);
    vec3 clear = transmittance(surface.position, surface.range);
    vec3 glint = tone_map(color + 6.0 * clear * sun_light);
    return mix(color, glint, wet * shade.x * glitter(sea, surface.view));
}
