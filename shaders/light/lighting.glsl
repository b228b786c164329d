// Sun and sky on a surface.

#include "light/cascades.glsl"
#include "material/cover.glsl"
#include "sky/air.glsl"
#include "sky/cloud_map.glsl"
#if ROCKS
#include "rocks/rock_list.glsl"
#endif

uniform vec3 bounce_light;  // from the sunlit ground
uniform float cloud_height, cloud_shadow;

// (sun, sky) that reach a point past the terrain, the rocks and the clouds.
vec2 shade_at(Surface surface) {
    vec3 position = surface.position;
    float blur = TERRAIN_FILTER == OFF ? 0.0 : 0.35 * surface.span;
    vec2 shade = terrain_shade(position.xz, position.y + eye_altitude, blur);
#if ROCKS
    shade *= rock_shade(position, sun_direction, int(surface.rock) - 1);
#endif
#if CLOUDS
    float rise = cloud_height - position.y;
    vec2 above = position.xz + sun_direction.xz * rise / max(sun_direction.y, 0.15);
    shade.x *= 1.0 - cloud_shadow * smoothstep(0.0, 250.0, rise) * cloud_map_at(above).x;
#endif
    return shade;
}

// Light leaving the surface. `variance` is that of the slope which the pixel cannot resolve: the
// lighting is averaged over it, as supersampling would.
vec3 lit(Cover cover, vec3 normal, float variance, vec3 view, vec2 shade) {
    vec3 tilted = normal - (cover.tilt - normal * dot(normal, cover.tilt));
    variance = SLOPE_VARIANCE != 0 ? variance + cover.variance : 0.0;
    float stretch = dot(tilted, tilted);
    float norm = inversesqrt(stretch + 2.0 * variance / (1.0 + 0.7 * variance));
    float facing = dot(tilted, sun_direction), sideways = 1.0 - square(dot(normal, sun_direction));
    float sun = shade.x * norm * mean_positive(facing, sqrt(variance * max(sideways, 0.0)));
    float up = shade.y * (0.5 + 0.5 * norm * tilted.y);  // ground hides the rest of the sky
    float sky = 1.0 + 0.5 * norm * dot(tilted.xz, sun_direction.xz);  // brighter near the sun
    sky *= 0.55 + 0.45 * shade.y;
    vec3 light = cover.albedo * (sun * sun_light + sky * mix(bounce_light, ambient_light, up));

#if GLOSS
    // A Gaussian lobe of slopes, so that lost variance simply adds to its own.
    const float OWN_VARIANCE = 0.06;
    vec3 halfway = normalize(sun_direction - view + vec3(0.0, 1e-6, 0.0));
    float level = max(square(dot(halfway, tilted)) / stretch, 1e-3);
    float lobe = OWN_VARIANCE + variance;
    float highlight = OWN_VARIANCE / lobe * exp(-0.5 * (1.0 - level) / (level * lobe));
    light += 0.5 * cover.gloss * highlight * sun * sun_light;
#endif
    return light;
}
