// Puts the marched rocks into the terrain's nearness and depth buffers.

uniform sampler2D rock_hits;

out float nearness;

void main() {
    nearness = texelFetch(rock_hits, ivec2(gl_FragCoord.xy) / ivec2(1, ROWS), 0).x;
    if (nearness <= 0.0) discard;
    gl_FragDepth = log2(1e3 / nearness) / 34.0;
}
