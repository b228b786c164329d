// The sky and the sun's disc.

#include "frame/surface.glsl"
#include "lib/tone.glsl"
#include "sky/air.glsl"

out vec4 result;

const float SUN_RADIUS = 0.007;  // radians; half again as large as life, as glare makes it seem

void main() {
    Surface surface = pixel_surface();
    if (!surface.sky) discard;
#if VIEW == VIEW_SHADED
    float angle = distance(surface.view, sun_direction);
    vec3 light = sky_light(surface.view) + sun_light * (6e-4 / (square(angle) + 4e-4)) * smoothstep(-0.02, 0.02, surface.view.y);
    float blur = ROWS > 1 ? 0.5 * pixel_size : 1e-6;
    float disc = normal_below((SUN_RADIUS - angle) / blur) * smoothstep(0.0, 0.004, surface.view.y);
    result = vec4(mix(tone_map(light), tone_map(light + 30.0 * sun_light), disc), 1.0);
#else
    result = vec4(0.0, 0.0, 0.0, 1.0);
#endif
}
