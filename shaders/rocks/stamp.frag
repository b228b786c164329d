// Puts the marched rocks into the ground's inverse depth.

#include "lib/log_depth.glsl"

uniform sampler2D rock_hits;

out float inverse_depth;

void main() {
    inverse_depth = texelFetch(rock_hits, ivec2(gl_FragCoord.xy) / ivec2(1, ROWS), 0).x;
    if (inverse_depth <= 0.0) discard;
    gl_FragDepth = log_depth(1.0 / inverse_depth);
}
