// For each block of rings, the land that stands highest as seen from the eye's mirror image.

#include "water/panorama.glsl"

uniform sampler2D mirror_rings;

out vec2 ridge;  // rise over run, and range; zero for none

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy) * ivec2(1, BLOCK);
    ridge = vec2(0.0);
    for (int i = 0; i < BLOCK; i++) {
        float height = texelFetch(mirror_rings, texel + ivec2(0, i), 0).x;
        float range = range_of_ring(float(texel.y + i) + 0.5);
        float slope = (height + mirror_height) / range;
        if (height > 0.0 && slope > ridge.x) ridge = vec2(slope, range);
    }
}
