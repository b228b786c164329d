// Finds each pixel's plane, and sorts the pixels by writing a class as their depth. Later passes
// then skip the pixels that are not theirs by the depth test, which every driver does early.

#include "frame/camera.glsl"
#include "frame/edges.glsl"

uniform sampler2D rock_hits;
uniform float cloud_height;  // above the eye

out vec4 surface;

// Sixteenths of the depth range; terrainview/render/classes.py draws between them.
const float GROUND = 2.0, CLOUDED_GROUND = 4.0, EDGE = 6.0, SKY = 8.0;

// Of the steps to both neighbours, the smaller is the one that stays on this surface.
float own_step(float before, float after) { return abs(before) < abs(after) ? before : after; }

void main() {
    float center = nearness_at(vec2(0.0));
    vec4 around = vec4(
        nearness_at(vec2(-1, 0)), nearness_at(vec2(0, -1)),
        nearness_at(vec2(1, 0)), nearness_at(vec2(0, 1)));
    vec2 before = center - around.xy, after = around.zw - center;
    // Beyond the picture's border there is no neighbour.
    before = mix(before, after, lessThan(gl_FragCoord.xy, vec2(1.0)));
    after = mix(after, before, greaterThan((gl_FragCoord.xy + 1.0) * pixel_step, vec2(1.0)));
    surface = vec4(center, own_step(before.x, after.x), own_step(before.y, after.y), 0.0);
#if ROCKS
    vec2 rock = pixel_of(rock_hits, vec2(0.0)).xy;
    surface.w = rock.x >= center ? rock.y : 0.0;
#endif

    float kind = center > 0.0 ? GROUND : SKY;
#if CLOUDS
    float rise = ray_through(gl_FragCoord.xy).y;
    if (center > 0.0 && rise / cloud_height > center) kind = CLOUDED_GROUND;
#endif
#if ROWS > 1
    vec2 breaks = abs(before - after) - break_tolerance(surface.xyz);
    bool on_sky = any(notEqual(greaterThan(around, vec4(0.0)), bvec4(center > 0.0)));
    if (on_sky || max(breaks.x, breaks.y) > 0.0) kind = EDGE;
#endif
    gl_FragDepth = kind / 16.0;
}
