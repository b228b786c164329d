// The sky, the sun's disc and the clouds, premultiplied: over ground only the clouds remain.

#include "frame/inverse_depth.glsl"
#include "frame/outputs.glsl"
#include "ground/ramp.glsl"
#include "lib/tone.glsl"
#include "sky/air.glsl"
#if CLOUDS
#include "sky/cloud_picture.glsl"
#endif
#if WATER
#include "water/body.glsl"
#endif

const float SUN_RADIUS = 0.007;  // radians; half again as large as life, as glare makes it seem
// By eye: the glare's strength, and its core's radius; how fast glare and disc sink at the horizon,
// for each unit of rise; and the disc's light, as a multiple of the sun's on the ground.
const float GLARE = 6e-4, GLARE_RADIUS = 0.02, GLARE_SETTING = 25.0, DISC_SETTING = 250.0;
const float DISC_LIGHT = 30.0;
const float SNELL_DIMMING = 0.1;  // from under water, the sky darkens away from the zenith; by eye

float glare(vec3 view) {
    float angle = distance(view, sun_direction);
    return GLARE / (square(angle) + square(GLARE_RADIUS)) * saturate(0.5 + GLARE_SETTING * view.y);
}

vec3 with_sun(vec3 color, vec3 view) {
    float angle = distance(view, sun_direction), blur = ROWS > 1 ? 0.5 * pixel_size : 1e-6;
    float disc = normal_below((SUN_RADIUS - angle) / blur) * saturate(DISC_SETTING * view.y);
    return mix(color, vec3(1.0), disc * min(DISC_LIGHT * sun_light, 1.0));
}

void main() {
    float near = inverse_depth_at(gl_FragCoord.xy);
    vec3 ray = ray_through(gl_FragCoord.xy);
    vec3 view = normalize(ray), light = sky_light(view) * sunlit_air(far * view, view);
    light += glare(view) * sun_light;
    vec3 color = VIEW == VIEW_SHADED ? with_sun(tone_map(light), view) : vec3(0.0);
    if (VIEW == VIEW_ROCK_OCTAVES) color = rock_work(color);
    picture = near > 0.0 ? vec4(0.0) : vec4(color, 1.0);
#if CLOUDS && VIEW == VIEW_SHADED
    vec4 cloud = clouds_before(gl_FragCoord.xy, near);
    picture = cloud + (1.0 - cloud.a) * picture;
#endif
#if WATER && VIEW == VIEW_SHADED
    if (eye_altitude < water_level) {
        float rise = max(view.y, 0.01);  // flat rays are mostly mirrored back down
        float path = (water_level - eye_altitude + SNELL_DIMMING * water_clarity / square(rise)) / rise;
        picture.rgb = picture.a * tone_map(submerged(picture.rgb, path));
    }
#endif
}
