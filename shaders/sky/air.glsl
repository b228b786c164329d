// The sky's colour, and the air between the eye and the ground.

#include "frame/camera.glsl"
#include "lib/math.glsl"
#include "lib/tone.glsl"
#if SHAFTS
#include "sky/shafts.glsl"
#endif

uniform sampler2D sky_table;  // terrainview/render/inputs/atmosphere.py makes it
uniform vec3 sun_direction, sun_light, ambient_light;
uniform float shade_lift;  // by which the light of the sky and the ground is brighter than life
uniform vec2 sun_heading;  // unit vector, east and south
uniform vec3 air_extinction;  // per metre at the sea
uniform float haze_extinction;
uniform float sea_depth;  // of the sea's level below the eye
uniform vec3 even_air_light, forward_air_light, shaded_air_light;
uniform sampler2D shaded_air;
uniform float far;  // metres to where the ground has faded into the sky
uniform float water_level;

const vec2 SCALE_HEIGHTS = vec2(8000.0, 1200.0);  // metres over which air and haze thin by e
const float FADE_START = 0.55;  // of `far`; by eye

vec3 sky_light(vec3 view) {
    const vec2 SIZE = vec2(32.0, 64.0);  // of the table
    float facing = dot(view.xz, sun_heading) * inversesqrt(dot(view.xz, view.xz) + 1e-12);
    vec2 place =
        vec2(sqrt(saturate(0.5 - 0.5 * facing)), 0.5 + 0.5 * sign(view.y) * sqrt(abs(view.y)));
    return textureLod(sky_table, (0.5 + place * (SIZE - 1.0)) / SIZE, 0.0).rgb;
}

// The light that nearby air scatters to the eye. The sky would not do for it: the horizon's colours
// come from far beyond a mountain, and would lie as a band across it.
vec3 air_light(vec3 view) {
    const float FORWARD = 0.68;  // of the haze's Henyey-Greenstein lobe, as in the table
    float lobe = inversesqrt(1.0 + square(FORWARD) - 2.0 * FORWARD * dot(view, sun_direction));
    return even_air_light + forward_air_light * (lobe * lobe * lobe);
}

// What shadows leave of the light that the air scatters to the eye, between it and a point.
vec3 sunlit_air(vec3 position, vec3 view) {
#if SHAFTS
    float place = min(slice_of_range(length(position)), SLICES - 1e-3), slice = floor(place);
    vec2 texel = cell_of_ray(position) + vec2(0.5, 0.5 + slice * shaft_cells.y);
    vec2 lost = textureLod(shaded_air, texel / (shaft_cells * vec2(1.0, SLICES)), 0.0).xy;
    vec3 shaded = min(shaded_air_light / (air_light(view) + 1e-9), 1.0);
    return mix(vec3(1.0), shaded, mix(lost.x, lost.y, place - slice));
#else
    return vec3(1.0);
#endif
}

// The share of light that the air lets through to the eye from a point.
vec3 clear_air(vec3 position, float range) {
    // The mean of an exponential density along a straight line; below the sea it grows no more.
    vec2 ends = max(vec2(sea_depth, sea_depth + position.y), 0.0);
    vec2 low = min(ends.x, ends.y) / SCALE_HEIGHTS;
    vec2 rise = max(abs(ends.x - ends.y) / SCALE_HEIGHTS, 0.01);
    vec2 path = range * exp(-low) * (1.0 - exp(-rise)) / rise;
    return exp(-air_extinction * path.x - haze_extinction * path.y);
}

// The same, but at the far limit nothing gets through.
vec3 transmittance(vec3 position, float range) {
    return clear_air(position, range) * falloff(vec2(FADE_START, 1.0) * far, length(position.xz));
}

// By eye: distances shrink by the first, so that clouds outlast the ground; and a cloud starts to
// vanish where the transmittance is one over the second.
const float CLOUD_REACH = 0.7, HAZE_OUTLASTED = 6.0;

// A cloud's light and opacity, as they reach the eye.
vec4 veiled_cloud(vec4 cloud, vec3 position, vec3 view, float range) {
    vec3 clear = transmittance(position * vec3(CLOUD_REACH, 1.0, CLOUD_REACH), range);
    return vec4(
        mix(sky_light(view) * sunlit_air(position, view), cloud.rgb, clear),
        cloud.a * min(HAZE_OUTLASTED * clear.g, 1.0));
}

// The air stage: what becomes of light on its way from a point to the eye.
Radiance through_air(Radiance radiance, vec3 position, vec3 view, float range) {
#if WATER
    if (eye_altitude < water_level) return radiance;
#endif
    vec3 clear = transmittance(position, range);
    vec3 veil = mix(air_light(view), sky_light(view), square(square(1.0 - clear.g)));
    radiance.light = mix(veil * sunlit_air(position, view), radiance.light, clear);
    radiance.evenness = mix(1.0, radiance.evenness, clear.g);
    radiance.glint *= clear;
    return radiance;
}
