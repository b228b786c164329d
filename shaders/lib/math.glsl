// Small helpers. Vectors of the plane double as complex numbers, so that a turn is a product.

const float PI = 3.14159265;
const float TAU = 6.28318531;
const vec3 LUMA = vec3(0.2126, 0.7152, 0.0722);

float square(float x) { return x * x; }
float saturate(float x) { return clamp(x, 0.0, 1.0); }

vec2 turn(vec2 by, vec2 v) { return vec2(by.x * v.x - by.y * v.y, by.x * v.y + by.y * v.x); }
vec2 unturn(vec2 by, vec2 v) { return vec2(by.x * v.x + by.y * v.y, by.x * v.y - by.y * v.x); }
vec2 perpendicular(vec2 v) { return vec2(-v.y, v.x); }

// The share of a normal distribution below z standard deviations, to within 0.02.
float normal_below(float z) { return smoothstep(-2.1, 2.1, z); }

// The mean of max(x, 0) for normally distributed x, to within 0.01 of the deviation.
float mean_positive(float mean, float deviation) {
    float t = max(1.0 - abs(mean) / (2.45 * deviation + 1e-9), 0.0);
    return max(mean, 0.0) + 0.399 * deviation * t * t * t;
}

// A smooth wave like a sine of period one, and its derivative, for a third of the cost.
vec4 soft_wave(vec4 phase, out vec4 slope) {
    vec4 u = 2.0 * fract(phase) - 1.0;
    slope = 8.0 - 16.0 * abs(u);
    return 4.0 * u * (1.0 - abs(u));
}
