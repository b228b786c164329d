// Shades the land that mirrored rays meet, with the ground's own stages. Premultiplied.

#include "ground/material.glsl"
#include "ground/site.glsl"
#include "light/lighting.glsl"
#include "water/panorama.glsl"
#if TREES
#include "forest/glimpse.glsl"
#endif

uniform sampler2D mirror_hits;

in vec2 screen;
out vec4 result;

const float LONGEST_FOOTPRINT = 6.0;  // texel heights, where the ray grazes the land
const float WOOD_SIDE = 2.0;  // metres above the ground at which the crowns hide twice as much

void main() {
    vec4 hit = texelFetch(mirror_hits, ivec2(gl_FragCoord.xy), 0);
    vec3 ray = mirrored_ray(screen);
    float run = length(ray.xz), path = hit.z / run;
    vec2 heading = ray.xz / run;
    float wide = hit.z * mirror_heading.z / mirror_size.x, tall = path * rise_per_texel(ray.y) / run;
    float along = tall / max(hit.w * run - ray.y, 1.0 / LONGEST_FOOTPRINT);
    vec3 position = path * ray - vec3(0.0, 2.0 * mirror_height, 0.0);
    Surface surface = Surface(
        position, vec3(wide * perpendicular(heading), 0.0).xzy, vec3(along * heading, 0.0).xzy, ray,
        path, max(wide, tall), 0.0, false);

    Site site = site_on(surface);
    Shade shade = shade_at(site.ground);
    Radiance radiance = lit(cover_at(site), seen_facets(site), ray, shade);
#if TREES
    // A ray that ends well above the ground has met the side of a wood that begins just behind.
    float above = position.y - site.ground.position.y, spacing = ring_spacing(hit.z);
    Glimpse trees = forest_glimpse(
        position.xz + 0.5 * spacing * heading, site.relief.height + max(above, 0.0),
        site.relief.broad_slope, ray, surface.span);
    float hidden = saturate(trees.coverage * (1.0 + max(above, 0.0) / WOOD_SIDE));
    radiance.light = mix(radiance.light, shade.sun * trees.sun + shade.sky * trees.sky, hidden);
#endif
    // The air between the water and the eye is the water's own.
    radiance = through_air(radiance, position, ray, max(path - mirror_height / ray.y, 0.0));
    result = hit.y * vec4(radiance.light, 1.0);
}
