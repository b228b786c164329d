// Bakes the clouds' spectral texture into a tile, in deviations from its mean. Along two of its
// borders the texture fades into what lies before the opposite one, so that the tile repeats.

#include "sky/cloud_layer.glsl"

uniform float map_width, map_texel;  // metres

in vec2 screen;
out float result;

const float BLUR = 2.6;  // texels; finer detail would raise spires, and is left to the billows
const float SEAM = 0.06;  // of the tile; wider than a large cloud

// Weather gathers the clouds into banks with clear sky between: waves with so many cycles across the
// tile, their phases, and their share of the deviation. By eye.
const vec4 WEATHER_EAST = vec4(2.0, -3.0, 5.0, 4.0), WEATHER_SOUTH = vec4(1.0, 4.0, -2.0, 7.0);
const vec4 WEATHER_PHASES = vec4(0.1, 0.3, 0.7, 0.2);
const float WEATHER_SHARE = 0.5;

float weather(vec2 place) {
    vec4 waves = cos(TAU * (WEATHER_EAST * place.x + WEATHER_SOUTH * place.y + WEATHER_PHASES));
    return dot(waves, vec4(sqrt(0.5)));  // has a deviation of one
}

void main() {
    Ellipse pixel = Ellipse(vec2(1.0, 0.0), BLUR * map_texel, BLUR * map_texel);
    vec2 fade = 0.5 * PI * smoothstep(1.0 - SEAM, 1.0, screen);
    ivec2 copies = 1 + ivec2(greaterThan(fade, vec2(0.0)));
    result = 0.0;
    int copy = 0;
    do {
        vec2 shift = vec2(copy % copies.x, copy / copies.x);
        vec2 weights = mix(cos(fade), sin(fade), shift);  // their squares add up to one
        vec2 density = cloud_density((screen - 0.5 - shift) * map_width, pixel);
        result += weights.x * weights.y * density.x * inversesqrt(max(1.0 - square(density.y), 0.2));
    } while (++copy < min(copies.x * copies.y, 4));
    result = sqrt(1.0 - square(WEATHER_SHARE)) * result + WEATHER_SHARE * weather(screen);
}
