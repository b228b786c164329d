// The light stage: sun and sky on a surface.

#include "light/cascades.glsl"
#include "light/facets.glsl"
#include "material/cover.glsl"
#include "sky/air.glsl"
#if CLOUDS
#include "sky/cloud_map.glsl"
#endif
#if ROCKS
#include "rocks/rock_list.glsl"
#endif

uniform vec3 bounce_light;  // from the sunlit ground

// Pixel widths of altitude by which a shadow's edge is blurred. Tuned.
const float SHADOW_BLUR = 0.35;

// What reaches a point past the terrain, the rocks and the clouds.
Shade shade_at(Surface surface) {
    vec3 position = surface.position;
    float blur = TERRAIN_FILTER == OFF ? 0.0 : SHADOW_BLUR * surface.span;
    vec2 shade = terrain_shade(position.xz, position.y + eye_altitude, blur);
#if ROCKS
    shade *= rock_shade(position, sun_direction, int(surface.rock) - 1);
#endif
#if CLOUDS
    shade.x *= sun_past_clouds(position, sun_direction);
#endif
    return Shade(shade.x, shade.y);
}

// The mean of 1 / |normal| over Gaussian slopes is 1 / sqrt(1 + 2 v / (1 + this * v)). Fitted.
const float LENGTH_SATURATION = 0.763;
// By eye: how much brighter the sky is on the sun's side, and how much of its light is lost in a
// hollow, beyond what the ground there gives back.
const float SUNWARD_SKY = 0.5, HOLLOW_LOSS = 0.45;
// By eye: the slope variance and the strength of a fully glossy material's own highlight.
const float GLOSS_VARIANCE = 0.06, GLOSS_STRENGTH = 0.5;

const float FACET_UNEVENNESS = 1.5;  // Tuned.

// Light leaving the surface, averaged over the slopes that the pixel cannot resolve, as
// supersampling would average it.
Radiance lit(Cover cover, Facets facets, vec3 view, Shade shade) {
    vec3 normal = facets.normal, tilted = normal - (cover.tilt - normal * dot(normal, cover.tilt));
    float variance = SLOPE_VARIANCE != 0 ? facets.variance + cover.variance : 0.0;
    float stretch = dot(tilted, tilted);
    float norm = inversesqrt(stretch + 2.0 * variance / (1.0 + LENGTH_SATURATION * variance));
    float facing = dot(tilted, sun_direction), sideways = 1.0 - square(dot(normal, sun_direction));
    float deviation = sqrt(variance * max(sideways, 0.0));
    float sun = shade.sun * norm * mean_positive(facing, deviation);
    float up = shade.sky * (0.5 + 0.5 * norm * tilted.y);  // ground hides the rest of the sky
    float sky = 1.0 + SUNWARD_SKY * norm * dot(tilted.xz, sun_direction.xz);
    sky *= 1.0 - HOLLOW_LOSS + HOLLOW_LOSS * shade.sky;
    vec3 light = cover.albedo * (sun * sun_light + sky * mix(bounce_light, ambient_light, up));

#if GLOSS
    // A Gaussian lobe of slopes, so that lost variance simply adds to its own.
    vec3 halfway = normalize(sun_direction - view + vec3(0.0, 1e-6, 0.0));
    float level = max(square(dot(halfway, tilted)) / stretch, 1e-3);
    float lobe = GLOSS_VARIANCE + variance;
    float highlight = GLOSS_VARIANCE / lobe * exp(-0.5 * (1.0 - level) / (level * lobe));
    light += GLOSS_STRENGTH * cover.gloss * highlight * sun * sun_light;
#endif
    // Sunlit and shaded facets in one pixel meet the tone curve's shoulder sooner than their mean.
    float swing = shade.sun * norm * deviation * normal_below(facing / (deviation + 1e-6));
    float unevenness = square(swing * cover.albedo.g * sun_light.g / (light.g + 1e-6));
    float evenness = cover.evenness / (1.0 + FACET_UNEVENNESS * unevenness);
    return Radiance(light, evenness, vec3(0.0), 0.0);
}
