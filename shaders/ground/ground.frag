// Shades the ground, and the water on it, once a pixel. The stages share one pass, because a
// software driver would pay more for the buffers between them than for any of them.

#include "ground/material.glsl"
#include "ground/site.glsl"
#include "ground/softness.glsl"
#include "ground/views.glsl"
#include "light/lighting.glsl"
#if CLIFF_RELIEF
#include "ground/cliffs.glsl"
#endif
#if TREES
#include "forest/canopy.glsl"
#endif
#if WATER
#include "water/water.glsl"
#endif
#if HEIGHTMAP
#include "ground/wall.glsl"
#endif

void main() {
    Surface surface = pixel_surface();
    picture = vec4(0.0);  // for the sky beside a silhouette
    if (surface.sky) return;
    Site site = site_of(surface);
    Facets facets = seen_facets(site);
    Cover cover = cover_at(site);
    // Worked out again, these take no registers while the textures are read.
    surface = site.mesh;
    surface.range = length(surface.position);
    surface.view = surface.position / surface.range;
    site.mesh = surface;
#if CLIFF_RELIEF
    facets = on_cliffs(facets, cover, site);
#endif
#if WATER
    Shade shade = shade_at(afloat(site.ground));
#else
    Shade shade = shade_at(site.ground);
#endif
#if TREES
    Radiance radiance = lit_with_trees(cover, facets, site, shade);
#else
    Radiance radiance = lit(cover, facets, surface.view, shade);
#endif
#if WATER
    radiance = flooded(radiance, site, shade);
#endif
#if HEIGHTMAP
    show_wall(surface, cover, facets, radiance);
#endif
    radiance = through_air(radiance, surface.position, surface.view, surface.range);
    float normalised = site.relief.height / terrain_amplitude;
    write_pixel(radiance, surface, cover, facets.normal, site.relief.octaves, normalised);
#if ROWS > 1
    picture.a = reconstruction_code(site, cover);
#endif
}
