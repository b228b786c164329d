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
const float EDGE = 1.0, GROUND = 3.0, CLOUDED = 5.0, SKY = 9.0;
const float DRY_DEPTH = 1.0, SKY_DEPTH = 3.0, OPEN_DEPTH = 5.0, SHORE_DEPTH = 7.0;  // by wetness

void main() {
    vec2 pixel = gl_FragCoord.xy;
    float center = inverse_depth_at(pixel), kind = GROUND, by_wetness = DRY_DEPTH;
#if WATER
    float wet = wetness(ray_through(pixel) / max(center, 1e-12));
    by_wetness = wet == DRY ? DRY_DEPTH : wet == SHORE ? SHORE_DEPTH : OPEN_DEPTH;
#endif
#if CLOUDS
    if (behind_clouds(ray_through(pixel), center)) kind = CLOUDED;
#endif
    if (center <= 0.0) kind = SKY;
#if ROWS > 1
    vec4 around = inverse_depth_around(pixel), steps = inverse_depth_steps(pixel, center, around);
    vec2 breaks = abs(steps.xy - steps.zw) - break_tolerance(plane_of(center, steps));
    bool on_sky = any(notEqual(greaterThan(around, vec4(0.0)), bvec4(center > 0.0)));
    if (on_sky || max(breaks.x, breaks.y) > 0.0) kind = EDGE;
#endif
    // Alpha goes on to frame/wetness.frag. The sky is blended over it later, and a NaN left from
    // another frame would survive that.
    by_wetness = kind == EDGE ? SHORE_DEPTH : kind == SKY ? SKY_DEPTH : by_wetness;
    picture = vec4(0.0, 0.0, 0.0, by_wetness / 16.0);
    gl_FragDepth = kind / 16.0;
}
