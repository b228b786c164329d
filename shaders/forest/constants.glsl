// What several of the forest's shaders must agree on.

const float LIGHT_SCALE = 2.0;  // of the light in an impostor's texel, which bytes could not hold
const float OPAQUE_LAYER = 0.96;  // the coverage from which no further tree shows in a pixel
// By eye: the share of the sun's light that goes on past any crown, scattered; and the same for the sky.
const float SCATTERED_SUN = 0.05, SCATTERED_SKY = 0.38;
