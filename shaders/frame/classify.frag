// Sorts the pixels by writing a class as their depth. Later passes then skip the pixels that are
// not theirs by the depth test, which every driver does early.

#include "frame/inverse_depth.glsl"
#include "frame/outputs.glsl"
#if CLOUDS
#include "sky/cloud_map.glsl"
#endif
#if WATER
#include "water/wetness.glsl"
#endif

// Sixteenths of the depth range; terrainview/render/passes/classify.py draws at them.
const float GROUND = 1.0, CLOUDED = 3.0, EDGE = 7.0, SKY = 9.0;  // wetness and CLOUDED are added

void main() {
    vec2 pixel = gl_FragCoord.xy;
    float center = inverse_depth_at(pixel), kind = GROUND;
#if WATER
    kind += wetness(ray_through(pixel) / max(center, 1e-12));
#endif
#if CLOUDS
    if (behind_clouds(ray_through(pixel), center)) kind += CLOUDED;
#endif
    if (center <= 0.0) kind = SKY;
#if ROWS > 1
    vec4 around = inverse_depth_around(pixel), steps = inverse_depth_steps(pixel, center, around);
    vec2 breaks = abs(steps.xy - steps.zw) - break_tolerance(plane_of(center, steps));
    bool on_sky = any(notEqual(greaterThan(around, vec4(0.0)), bvec4(center > 0.0)));
    if (on_sky || max(breaks.x, breaks.y) > 0.0) kind = EDGE;
#endif
    // The sky is blended in later, and a NaN left from another frame would survive that.
    picture = vec4(0.0);
    write_surface(vec3(0.0), 0);
    gl_FragDepth = kind / 16.0;
}
