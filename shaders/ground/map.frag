// The ground's albedo, or its materials' weights, on a grid seen from straight above.

#include "ground/material.glsl"

uniform vec4 map_frame;  // metres from the eye: the bottom left corner, and a texel's size

out vec4 result;

void main() {
    vec2 offset = map_frame.xy + gl_FragCoord.xy * map_frame.zw;
    Surface texel = Surface(
        vec3(offset.x, 0.0, offset.y), vec3(map_frame.z, 0.0, 0.0), vec3(0.0, 0.0, map_frame.w),
        vec3(0.0, -1.0, 0.0), 1.0, map_frame.z, 0.0, false);
    Cover cover = cover_at(site_on(texel));
    result = VIEW == VIEW_WEIGHTS ? cover.weights : vec4(cover.albedo, 1.0);
}
