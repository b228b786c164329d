// Depth by the logarithm of distance, which 24 bits resolve from 1 mm to 500,000 km, which frames a globe.

const float NEAREST = 1e-3, DEPTH_OCTAVES = 39.0;  // metres; doublings of that

float log_depth(float ahead) { return log2(ahead / NEAREST) / DEPTH_OCTAVES; }
