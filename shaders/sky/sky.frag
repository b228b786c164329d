// The sky, the sun's disc and the clouds, premultiplied: over ground only the clouds remain.

#include "frame/inverse_depth.glsl"
#include "ground/ramp.glsl"
#include "lib/tone.glsl"
#include "sky/air.glsl"
#if WATER
#include "water/body.glsl"
#endif

uniform sampler2D cloud_picture;
uniform vec2 cloud_picture_step;  // of one pixel
uniform float cloud_height;  // above the eye

out vec4 result;

const float SUN_RADIUS = 0.007;  // radians; half again as large as life, as glare makes it seem

vec3 sky_color(vec3 view) {
    float angle = distance(view, sun_direction), blur = ROWS > 1 ? 0.5 * pixel_size : 1e-6;
    float glare = 6e-4 / (square(angle) + 4e-4) * saturate(0.5 + 25.0 * view.y);
    float disc = normal_below((SUN_RADIUS - angle) / blur) * saturate(250.0 * view.y);
    return mix(
        tone_map(sky_light(view) + glare * sun_light), vec3(1.0),
        disc * min(30.0 * sun_light, 1.0));
}

void main() {
    float near = inverse_depth_at(vec2(0.0));
    vec3 ray = ray_through(gl_FragCoord.xy);
    vec3 color = VIEW == VIEW_SHADED ? sky_color(normalize(ray)) : vec3(0.0);
    if (VIEW == VIEW_ROCK_OCTAVES) color = rock_work(color);
    result = near > 0.0 ? vec4(0.0) : vec4(color, 1.0);
#if CLOUDS && VIEW == VIEW_SHADED
    // Clouds thin out where the ground comes near them.
    float gap = abs(cloud_height) * (ray.y / (cloud_height * max(near, 1e-12)) - 1.0);
    vec4 cloud = textureLod(cloud_picture, gl_FragCoord.xy * cloud_picture_step, 0.0);
    cloud *= smoothstep(0.0, 250.0, gap);
    result = cloud + (1.0 - cloud.a) * result;
#endif
#if WATER && VIEW == VIEW_SHADED
    if (eye_altitude < water_level) {
        float rise = max(normalize(ray).y, 0.01);  // flat rays are mostly mirrored back down
        float path = (water_level - eye_altitude + 0.1 * water_clarity / square(rise)) / rise;
        result.rgb = result.a * submerged(result.rgb, path);
    }
#endif
}
