// The light within the water.

#include "lib/tone.glsl"
#include "sky/air.glsl"

uniform float water_clarity;
uniform vec3 water_color;
uniform vec2 shore_margin;  // how far the ground may lie under the mesh: metres, and per metre away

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

// In depths of `water_clarity`. With reflections what is left of the bed's light fades out over
// this band, so that deeper water need not shade its bed at all.
const vec2 BED_FADE = vec2(0.9, 2.0);

// The share of the bed's light that is seen through water this deep.
vec3 bed_seen(float depth) {
    float left = REFLECTIONS != 0 ? falloff(BED_FADE, depth / water_clarity) : 1.0;
    return left * water_transmittance(depth);
}

// What an eye under water sees of light that has come `path` metres in it.
vec3 submerged(vec3 light, float path) {
    return mix(water_color * daylight_at(1.0), light, water_transmittance(DIVER_PATH * path));
}
