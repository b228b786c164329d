// Small helpers. Vectors of the plane double as complex numbers, so that a turn is a product.

const float PI = 3.14159265;
const float TAU = 6.28318531;
const vec3 LUMA = vec3(0.2126, 0.7152, 0.0722);  // ITU-R BT.709

float square(float x) { return x * x; }
float saturate(float x) { return clamp(x, 0.0, 1.0); }

// One before the band, and zero after it.
float falloff(vec2 band, float x) { return 1.0 - smoothstep(band.x, band.y, x); }

vec2 turn(vec2 by, vec2 v) { return vec2(by.x * v.x - by.y * v.y, by.x * v.y + by.y * v.x); }
vec2 unturn(vec2 by, vec2 v) { return vec2(by.x * v.x + by.y * v.y, by.x * v.y - by.y * v.x); }
vec2 perpendicular(vec2 v) { return vec2(-v.y, v.x); }

// The share of a normal distribution below z standard deviations, to within 0.02.
const float NORMAL_REACH = 2.13;  // Fitted.
float normal_below(float z) { return smoothstep(-NORMAL_REACH, NORMAL_REACH, z); }

// The mean of max(x, 0) for normally distributed x, to within 0.01 of the deviation.
float mean_positive(float mean, float deviation) {
    const float POSITIVE_REACH = 2.49;  // Fitted.
    const float AT_ZERO = 0.399;  // 1 / sqrt(2 pi)
    float t = max(1.0 - abs(mean) / (POSITIVE_REACH * deviation + 1e-9), 0.0);
    return max(mean, 0.0) + AT_ZERO * deviation * t * t * t;
}

// A smooth wave like a sine of period one, and its derivative, for a third of the cost.
vec4 soft_wave(vec4 phase, out vec4 slope) {
    vec4 u = 2.0 * fract(phase) - 1.0;
    slope = 8.0 - 16.0 * abs(u);
    return 4.0 * u * (1.0 - abs(u));
}
