// The light within the water.

#include "lib/tone.glsl"
#include "sky/air.glsl"

uniform float water_clarity;
uniform vec3 water_color;

// Extinction of red, green and blue, down and back, over one depth of `water_clarity`. By eye.
const vec3 WATER_EXTINCTION = vec3(3.6, 1.5, 1.3);
// A path is one way, not down and back, and is halved again so that a diver sees something.
const float DIVER_PATH = 0.25;

// On level ground that this share of the sun reaches.
vec3 daylight_at(float sun) { return sun * max(sun_direction.y, 0.0) * sun_light + ambient_light; }

// What is left of light that has been `depth` metres down and back, red going first.
vec3 water_transmittance(float depth) {
    return exp(-max(depth, 0.0) / water_clarity * WATER_EXTINCTION);
}

// What an eye under water sees of light that has come `path` metres in it.
vec3 submerged(vec3 light, float path) {
    return mix(water_color * daylight_at(1.0), light, water_transmittance(DIVER_PATH * path));
}
