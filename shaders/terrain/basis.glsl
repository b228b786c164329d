// The pattern that an octave repeats: twins of terrainview/fractal/bases.py.
// Each gives (value, gradient) in cells.

#include "lib/math.glsl"
#include "lib/noise.glsl"

#define GRADIENT 0
#define FOLDED 1
#define SINES 2

uniform float basis_cycles;  // how fine the pattern is, against plain noise
uniform vec2 basis_variances;  // of its slope along one axis, and of its value

// The uphill direction that gullies follow, and its derivatives by x and y as columns.
struct Flow {
    vec2 vector;
    mat2 change;
};

#if BASIS == SINES
uniform vec4 sine_waves;  // two wave vectors, in cycles per cell
uniform vec2 sine_phases;

vec2 sine_angles(vec2 point) {
    return TAU * fract(vec2(dot(sine_waves.xy, point), dot(sine_waves.zw, point)) + sine_phases);
}

vec3 sines(vec2 point, vec2 gains) {
    vec2 angles = sine_angles(point), rates = -PI * gains * sin(angles);
    return vec3(0.5 * dot(gains, cos(angles)), rates.x * sine_waves.xy + rates.y * sine_waves.zw);
}

vec3 steering_basis(vec2 point, uint key, mat2 pixel, out Flow flow, out float lost) {
    lost = 0.0;
    vec3 wave = sines(point, vec2(1.0));
    vec2 bends = -PI * TAU * cos(sine_angles(point));
    flow = Flow(wave.yz, bends.x * outerProduct(sine_waves.xy, sine_waves.xy)
        + bends.y * outerProduct(sine_waves.zw, sine_waves.zw));
    return wave;
}
#else
uniform float fold_scale;  // negative for ridges

// How round the fold is, for heights and for steering; and its mean.
const float CREASE = 0.04, STEERING_CREASE = 0.2, FOLD_MEAN = 0.2553;
const float FOLD_BLUR = 0.4;  // pixels over which the filter rounds the fold. Tuned.

// The columns of `pixel` are its steps, in cells. `lost` is the slope variance that rounding a fold
// over that pixel takes away.
vec3 steering_basis(vec2 point, uint key, mat2 pixel, out Flow flow, out float lost) {
    vec3 curvature, noise = curved_noise(point, key, curvature);
    flow = Flow(noise.yz, mat2(curvature.xy, curvature.yz));
    lost = 0.0;
#if BASIS == FOLDED
    float soft = inversesqrt(square(noise.x) + square(STEERING_CREASE));
    float side = fold_scale * noise.x * soft;
    float bend = fold_scale * square(STEERING_CREASE * soft) * soft;
    flow = Flow(side * noise.yz, side * flow.change + bend * outerProduct(noise.yz, noise.yz));
    vec2 across = FOLD_BLUR * (noise.yz * pixel);
    float blur = dot(across, across), size = sqrt(square(noise.x) + square(CREASE) + blur);
    lost = 0.5 * square(fold_scale) * dot(noise.yz, noise.yz) * blur / square(size);
    noise = fold_scale * vec3(size - FOLD_MEAN, noise.yz * (noise.x / size));
#endif
    return noise;
}
#endif

vec3 basis(vec2 point, uint key) {
    Flow unused;
    float none;
    return steering_basis(point, key, mat2(0.0), unused, none);
}
