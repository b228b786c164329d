// The number of shadow cascades, and how many times wider each one's texels are than the last's.

const float CASCADES = 8.0, CASCADE_RATIO = 3.0;
