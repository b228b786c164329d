// Sorts the pixels by writing a class as their depth. Later passes then skip the pixels that are
// not theirs by the depth test, which every driver does early.

#include "frame/inverse_depth.glsl"

uniform float cloud_height;  // above the eye

// Sixteenths of the depth range; terrainview/render/classes.py draws between them.
const float GROUND = 2.0, CLOUDED_GROUND = 4.0, EDGE = 6.0, SKY = 8.0;

void main() {
    float center = inverse_depth_at(vec2(0.0)), kind = center > 0.0 ? GROUND : SKY;
#if CLOUDS
    float rise = ray_through(gl_FragCoord.xy).y;
    if (center > 0.0 && rise / cloud_height > center) kind = CLOUDED_GROUND;
#endif
#if ROWS > 1
    vec4 around = inverse_depth_around(), steps = inverse_depth_steps(center, around);
    vec2 breaks = abs(steps.xy - steps.zw) - break_tolerance(plane_of(center, steps));
    bool on_sky = any(notEqual(greaterThan(around, vec4(0.0)), bvec4(center > 0.0)));
    if (on_sky || max(breaks.x, breaks.y) > 0.0) kind = EDGE;
#endif
    gl_FragDepth = kind / 16.0;
}
