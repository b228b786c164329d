// The sky's colour, and the air between the eye and the ground.

#include "frame/camera.glsl"
#include "lib/math.glsl"
#include "lib/tone.glsl"

uniform sampler2D sky_table;  // terrainview/render/inputs/atmosphere.py makes it
uniform vec3 sun_direction, sun_light, ambient_light;
uniform vec2 sun_heading;  // unit vector, east and south
uniform vec3 air_extinction;  // per metre at the sea
uniform float haze_extinction;
uniform float sea_depth;  // of the sea's level below the eye
uniform vec3 even_air_light, forward_air_light;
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

// The share of light that reaches the eye from a point. At the far limit none does.
vec3 transmittance(vec3 position, float range) {
    float limit = 1.0 - smoothstep(FADE_START * far, far, length(position.xz));
    // The mean of an exponential density along a straight line; below the sea it grows no more.
    vec2 ends = max(vec2(sea_depth, sea_depth + position.y), 0.0);
    vec2 low = min(ends.x, ends.y) / SCALE_HEIGHTS;
    vec2 rise = max(abs(ends.x - ends.y) / SCALE_HEIGHTS, 0.01);
    vec2 path = range * exp(-low) * (1.0 - exp(-rise)) / rise;
    return limit * exp(-air_extinction * path.x - haze_extinction * path.y);
}

// The air stage: what becomes of light on its way from a point to the eye.
Radiance through_air(Radiance radiance, vec3 position, vec3 view, float range) {
#if WATER
    if (eye_altitude < water_level) return radiance;
#endif
    vec3 clear = transmittance(position, range);
    vec3 veil = mix(air_light(view), sky_light(view), square(square(1.0 - clear.g)));
    radiance.light = mix(veil, radiance.light, clear);
    radiance.evenness = mix(1.0, radiance.evenness, clear.g);
    radiance.glint *= clear;
    return radiance;
}
