// The water stage: the light that water reflects and lets through.

#include "ground/site.glsl"
#include "light/lighting.glsl"
#include "water/body.glsl"
#include "water/mirror.glsl"
#include "water/waves.glsl"

// The slope variance of one glint: that of ripples finer than the last octave, with the sun's own
// width. By eye, as are all the constants in this file.
const float GLINT_VARIANCE = 0.0025, CALM_GLINT_VARIANCE = 4e-5;
const float GLINT_SATURATION = 25.0;  // a glint is white once Fresnel's factor passes one over this
const float GLINT_LIGHT = 6.0;  // of the sun's, which is enough to reach the tone curve's top

const float SHORE_WIDTH = 0.02;  // metres of depth over which ground turns to water
const float LONG_FOOTPRINT = 12.0, LEVEL_MESH = 0.25;  // pixel widths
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
    float glint = mix(CALM_GLINT_VARIANCE, GLINT_VARIANCE, square(sea.roughness));
    vec2 lobe = glint + sea.variance;
    float strength = 1.0 - exp(-GLINT_SATURATION * fresnel(-dot(view, halfway)));
    return strength * glint * inversesqrt(lobe.x * lobe.y) * exp(-0.5 * dot(miss, miss / lobe));
}

// A Gaussian band of foam, which keeps its area as the pixel's `blur` widens it.
float surf(float depth, float blur) {
    float narrowness = inversesqrt(square(SURF_WIDTH) + square(blur));
    return SURF_WIDTH * narrowness * exp(-0.5 * square(narrowness * (depth - SURF_DEPTH)));
}

// A footprint that grazes a hill is so long that the filter takes the hill away. The mesh keeps it,
// and so bounds the depth where it stands above the water: the more tightly, the longer the footprint.
float deepest_at(Site site) {
    Surface mesh = site.mesh;
    float above = mesh.position.y + eye_altitude - water_level;
    float margin = shore_margin.x + shore_margin.y * mesh.range;
    float trust = 1.0 / (1.0 + square(site.footprint.ellipse.major / (LONG_FOOTPRINT * mesh.span)));
    return above < LEVEL_MESH * mesh.span ? 1e9 : trust * margin - above;
}

// The standard deviation of the depth within a pixel. Over water its footprint may cover much of the
// bed; but land that stands above the water shows no more altitude than the pixel is tall.
float depth_blur(Site site) {
    float blur = sqrt(square(site.altitude_blur) + site.relief.height_variance);
    float above = (site.mesh.position.y + eye_altitude - water_level) / site.mesh.span;
    return mix(blur, min(blur, PIXEL_SIGMA * site.mesh.span), saturate(above));
}

// The light from the water's surface, when `under` comes up to it from below.
Radiance water_over(vec3 under, Sea sea, Surface surface, Shade shade) {
    vec4 mirror = mirrored(sea, surface);
    return Radiance(
        (1.0 - mirror.a) * under + mirror.rgb, 1.0, GLINT_LIGHT * sun_light,
        shade.sun * glitter(sea, surface.view));
}

// The pixel with water over its ground, which sends `dry` without it.
Radiance flooded(Radiance dry, Site site, Shade shade) {
    Surface surface = site.mesh;
    float depth = water_level - site.relief.height;
    if (eye_altitude < water_level) {
        vec3 light = submerged(dry.light, surface.range + max(depth, 0.0));
        return Radiance(light, 1.0, vec3(0.0), 0.0);
    }
    depth = min(depth, deepest_at(site));
    vec3 daylight = daylight_at(shade.sun);
    float blur = length(vec2(depth_blur(site), SHORE_WIDTH));
    Sea sea = sea_at(surface.position.xz, site.footprint, depth > -DRY_HEIGHT - 3.0 * blur);
    float lapping = depth + LAPPING * clamp(sea.height, -HIGHEST_LAP, HIGHEST_LAP);
    float wet = normal_below(lapping / blur);
    float damp = normal_below((depth + DAMP_HEIGHT) / (blur + DAMP_WIDTH));
    vec3 bed = dry.light * (1.0 - DAMP_DARKENING * damp);

    vec3 under = mix(water_color * daylight, bed, bed_seen(mean_positive(lapping, blur)));
    under += SURF_ALBEDO * surf(lapping, blur) * daylight;
    Radiance water = water_over(under, sea, surface, shade);
    return Radiance(
        mix(bed, water.light, wet), mix(dry.evenness, 1.0, wet), water.glint, wet * water.glitter);
}
