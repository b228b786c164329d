// The inverse depth of the stones that are mostly opaque.

#include "underfoot/stone.glsl"

out float inverse_depth;

void main() {
    vec2 hit = stone_hit(stone_bits());
    inverse_depth = hit.y > 0.0 && hit.x > 0.0 && albedo.a > 0.5 ? gl_FragCoord.w / hit.x : 0.0;
}
