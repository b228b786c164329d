// What the ground's pass tells `reconstruct.frag`, packed into a half-float alpha: the softness in
// sixteen steps as the whole part, and the miss as the fraction. Zero means that there is no sample.

const float SOFTNESS_STEPS = 15.0;
const float LARGEST_MISS = 1.9, MISS_SPAN = 4.0;  // pixels; the fraction stays clear of 0 and 1

// Without it the samples are the picture, and opaque. A define would cost a compile in mid-flight.
uniform float reconstructing;

float sample_code(float miss, float softness) {
    float fraction = 0.5 + clamp(miss, -LARGEST_MISS, LARGEST_MISS) / MISS_SPAN;
    return reconstructing > 0.0 ? floor(SOFTNESS_STEPS * softness + 0.5) + fraction : 1.0;
}

float coded_miss(float code) { return MISS_SPAN * (fract(code) - 0.5); }
float coded_softness(float code) { return floor(code) / SOFTNESS_STEPS; }
