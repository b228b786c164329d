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

Cover natural_cover(Site site) {
    Relief relief = site.relief;
    Margins margins = margins_at(
        relief.height, relief.rib, site.altitude_blur, relief.broad_slope, relief.broad_variance);
    vec2 fine = FINE_SLOPE_SHARE * (relief.slope - relief.broad_slope);
    vec2 slope = relief.broad_slope + fine;
    vec3 facing = vec3(-slope.x, 1.0, -slope.y);
    return cover_of(site.ground, facing, relief.variance, margins, fine.x + fine.y);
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
