// The wall around a heightmap.

#include "light/lighting.glsl"
#include "terrain/heightmap.glsl"

const vec3 WALL_ALBEDO = vec3(0.11, 0.09, 0.075);  // dark earth
// A pixel is on the wall within this many of its widths of the map's edge, plus this share of its
// distance, which is what float32 leaves uncertain.
const float WALL_PIXELS = 0.05, WALL_ROUNDING = 2e-6;

void show_wall(Surface surface, inout Cover cover, inout Facets facets, inout Radiance radiance) {
    vec4 gaps = abs(surface.position.xzxz - extent);
    bvec4 walls = lessThan(gaps, vec4(WALL_PIXELS * surface.span + WALL_ROUNDING * surface.range));
    if (any(walls)) {
        facets = Facets(normalize(vec3(vec2(walls.zw) - vec2(walls.xy), 1e-3).xzy), 0.0);
        cover = plain_cover(WALL_ALBEDO);
        radiance = lit(cover, facets, surface.view, UNSHADED);
    }
}
