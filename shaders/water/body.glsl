// The light within the water.

#include "lib/tone.glsl"
#include "sky/air.glsl"

uniform float water_level, water_clarity;
uniform vec3 water_color;

// On level ground that this share of the sun reaches.
vec3 daylight_at(float sun) { return sun * max(sun_direction.y, 0.0) * sun_light + ambient_light; }

// What is left of light that has been `depth` metres down and back, red going first.
vec3 water_transmittance(float depth) {
    return exp(-max(depth, 0.0) / water_clarity * vec3(3.6, 1.5, 1.3));
}

// The tone-mapped colour that an eye under water sees of light that has come `path` metres in it.
vec3 submerged(vec3 light, float path) {
    return tone_map(mix(water_color * daylight_at(1.0), light, water_transmittance(0.25 * path)));
}
