// Fractal noise with every octave in every pixel. Those finer than a pixel turn into sparkle.

#include "terrainview/noise.glsl"

uniform float size = 2.0;  // 0.1..100  Cell of the coarsest octave, in metres
uniform int octaves = 9;  // 1..16
uniform float persistence = 0.9;  // 0.3..1  Each octave's amplitude over that of the last
uniform vec3 low = vec3(0.08, 0.14, 0.05);  // color
uniform vec3 high = vec3(0.75, 0.7, 0.42);  // color

vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    float sum = fbm(p / size, octaves, 2.0, persistence);
    return mix(low, high, 0.5 + 0.45 * sum);
}
