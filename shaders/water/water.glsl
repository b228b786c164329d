// The water stage: the light that water reflects and lets through.

#include "ground/site.glsl"
#include "light/lighting.glsl"
#include "water/body.glsl"
#include "water/mirror.glsl"
#include "water/waves.glsl"

// The slope variance of one glint: that of ripples finer than the last octave, with the sun's own
// width. By eye, as are all the constants in this file.
const float GLINT_VARIANCE = 0.0025;
const float GLINT_SATURATION = 25.0;  // a glint is white once Fresnel's factor passes one over this
const float GLINT_LIGHT = 6.0;  // of the sun's, which is enough to reach the tone curve's top

const float SHORE_WIDTH = 0.02;  // metres of depth over which ground turns to water
const float LAPPING = 0.3, HIGHEST_LAP = 2.0;  // the share of a wave that runs up the shore; metres
const float DRY_HEIGHT = 1.0;  // metres above the level past which no wave is summed
const float DAMP_HEIGHT = 0.35, DAMP_WIDTH = 0.15;  // metres above the level that sand is damp
const float DAMP_DARKENING = 0.4;
const float SURF_DEPTH = 0.1, SURF_WIDTH = 0.1;  // metres: where the line of foam lies, and its sigma
const float SURF_ALBEDO = 0.3;

// The point on the water above one that is under it.
Surface afloat(Surface ground) {
    ground.position.y = max(ground.position.y, water_level - eye_altitude);
    return ground;
}

// The share of the pixel that the sun's glints turn white. A glint is far brighter than white, so
// it is filtered as the area it covers and not as light.
float glitter(Sea sea, vec3 view) {
    vec3 halfway = normalize(sun_direction - view + vec3(0.0, 1e-6, 0.0));
    vec2 miss = -halfway.xz / max(halfway.y, 1e-3) - sea.slope;
    vec2 lobe = GLINT_VARIANCE + sea.variance;
    float strength = 1.0 - exp(-GLINT_SATURATION * fresnel(-dot(view, halfway)));
    return strength * GLINT_VARIANCE * inversesqrt(lobe.x * lobe.y)
        * exp(-0.5 * dot(miss, miss / lobe));
}

// A Gaussian band of foam, which keeps its area as the pixel's `blur` widens it.
float surf(float depth, float blur) {
    float narrowness = inversesqrt(square(SURF_WIDTH) + square(blur));
    return SURF_WIDTH * narrowness * exp(-0.5 * square(narrowness * (depth - SURF_DEPTH)));
}

// The pixel with water over its ground, which sends `dry` without it.
Radiance flooded(Radiance dry, Site site, Shade shade) {
    Surface surface = site.mesh;
    float depth = water_level - site.relief.height;
    if (eye_altitude < water_level) {
        vec3 light = submerged(dry.light, surface.range + max(depth, 0.0));
        return Radiance(light, 1.0, vec3(0.0), 0.0, dry.kind);
    }
    vec3 daylight = daylight_at(shade.sun);
    float blur = sqrt(square(site.altitude_blur) + square(SHORE_WIDTH));
    Sea sea = sea_at(surface.position.xz, site.footprint, depth > -DRY_HEIGHT - 3.0 * blur);
    float lapping = depth + LAPPING * clamp(sea.height, -HIGHEST_LAP, HIGHEST_LAP);
    float wet = normal_below(lapping / blur);
    float damp = normal_below((depth + DAMP_HEIGHT) / (blur + DAMP_WIDTH));
    vec3 bed = dry.light * (1.0 - DAMP_DARKENING * damp);

    vec3 under =
        mix(water_color * daylight, bed, water_transmittance(mean_positive(lapping, blur)));
    under += SURF_ALBEDO * surf(lapping, blur) * daylight;
    vec4 mirror = mirrored(sea, surface);
    return Radiance(
        mix(bed, (1.0 - mirror.a) * under + mirror.rgb, wet), mix(dry.evenness, 1.0, wet),
        GLINT_LIGHT * sun_light, wet * shade.sun * glitter(sea, surface.view),
        wet > 0.5 ? KIND_WATER : dry.kind);
}
