// The material stage: what covers the ground at a site.

#include "ground/site.glsl"
#include "material/cover.glsl"
#include "material/pattern.glsl"
#if HEIGHTMAP
#include "material/map_look.glsl"
#endif

// The share of the finest slopes that counts for the side a texture is projected from, and for
// making borders ragged. By eye: none leaves clean arcs, and all gives speckle.
const float FINE_SLOPE_SHARE = 0.5;
// Pixel widths of height that unresolved gullies have, for each unit of their slope. Tuned.
const float RIB_BLUR = 0.5;

Cover natural_cover(Site site) {
    Relief relief = site.relief;
    float rib_blur = EROSION != 0 ? RIB_BLUR * site.mesh.span * sqrt(relief.broad_variance) : 0.0;
    Margins margins = margins_at(
        relief.height, site.altitude_blur, relief.rib, rib_blur,
        relief.broad_slope + site.lean, relief.broad_variance);
    vec2 fine = FINE_SLOPE_SHARE * (relief.slope - relief.broad_slope);
    float lost = 2.0 * square(FINE_SLOPE_SHARE) * max(relief.variance - relief.broad_variance, 0.0);
    vec2 slope = relief.broad_slope + fine, perturbation = vec2(fine.x + fine.y, lost);
    vec3 facing = vec3(-slope.x, 1.0, -slope.y);
    return cover_of(site.ground, facing, relief.variance, margins, perturbation);
}

Cover cover_at(Site site) {
#if PATTERN == PATTERN_NONE
    Cover cover = natural_cover(site);
#else
    Cover cover = plain_cover(pattern_albedo(site));
#endif
#if HEIGHTMAP
    cover = map_look(cover, site);
#endif
    return cover;
}
