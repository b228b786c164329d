// The ground, as a depth that hides trees. On a silhouette the farther side counts, and
// forest/compose.frag weighs the two.

#include "frame/inverse_depth.glsl"
#include "lib/log_depth.glsl"

void main() {
    float near = inverse_depth_at(gl_FragCoord.xy);
#if ROWS > 1
    near = min(near, inverse_depth_at(gl_FragCoord.xy + vec2(0.0, 2.0 / 3.0)));
#endif
    gl_FragDepth = near > 0.0 ? log_depth(1.0 / near) : 1.0;
}
