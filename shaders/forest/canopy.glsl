// What a forest changes in the ground's shading. It covers the ground with litter, and takes sun and
// sky away from it. Far from the eye, where trees are no longer drawn one by one, their crowns are
// painted over the ground as well: that is the canopy.

#include "forest/far_crowns.glsl"
#include "ground/site.glsl"
#include "light/lighting.glsl"

uniform sampler2D tree_shadows;
uniform vec4 tree_shadow_frame;  // one pixel's step in them, and the window's corner
uniform float tree_shadow_reach;

// By eye: fallen needles and moss, as a factor on the ground's colour and as a colour of their own.
const vec3 LITTER_TINT = vec3(0.42, 0.42, 0.38), LITTER = vec3(0.04, 0.032, 0.013);
const float FLOOR_GLOOM = 0.5;  // of the leaves' `gloom_lift`
const vec2 SHADOWS_BLURRED = vec2(0.25, 0.6);  // footprints, in tree heights, that hide one's shadow
const vec2 STAND_BLUR = vec2(0.75, 0.3);  // of the footprint's length, and of that stretch; by eye
const float CROWN_LEVEL = 0.45;  // of that stretch, back from the ground, where it meets most crowns
const float STRETCH_VARIANCE = 0.012;  // of the ground's slope along it; by eye

struct Woods {
    Stand stand;
    vec2 slope;  // of the ground under many trees
    vec2 shading;  // optical depths for the sun and the sky
};

Woods woods_at(Site site) {
    Relief relief = site.relief;
    Surface mesh = site.mesh;
    // A ray passes through a stretch of the canopy, and sees the mean of the stands along it.
    float stretch = canopy_share(mesh.range) * tree_height
        / max(climb(-mesh.view, relief.broad_slope), FLATTEST);
    float width = dot(STAND_BLUR, vec2(site.footprint.ellipse.major, stretch));
    float variance = STRETCH_VARIANCE * canopy_share(mesh.range);
    if (TERRAIN_FILTER == OFF) width = variance = 0.0;
    Stand stand = stand_at(
        mesh.position.xz - CROWN_LEVEL * stretch * mesh.view.xz, relief.height, site.altitude_blur, relief.broad_slope + site.lean,
        relief.broad_variance + variance, width);
    return Woods(stand, relief.broad_slope, stand_shading(stand, relief.broad_slope, mesh.view));
}

Cover forest_floor(Cover cover, Woods woods) {
    float litter = woods.stand.extent * smoothstep(0.0, 0.8, woods.stand.density);
    cover.albedo = mix(cover.albedo, LITTER + LITTER_TINT * cover.albedo, litter);
    cover.gloss *= 1.0 - litter;
    return cover;
}

// The sun and sky that reach the floor. Near the eye each tree casts its own shadow, and further
// away only their mean is taken.
Shade under_trees(Shade shade, Woods woods, Site site) {
    float single = falloff(vec2(0.55, 0.88) * tree_shadow_reach, site.mesh.range)
        * falloff(SHADOWS_BLURRED * tree_height, site.footprint.ellipse.major);
    vec2 place = gl_FragCoord.xy * tree_shadow_frame.xy + tree_shadow_frame.zw;
    float hidden = textureLod(tree_shadows, place, 0.0).x;
    vec2 open = mix(vec2(1.0), exp(-woods.shading), woods.stand.extent);
    open = with_scattered(vec2(mix(open.x, 1.0 - hidden, single), open.y));
    return Shade(shade.sun * open.x, shade.sky * open.y);
}

// Lays the far crowns over the floor's light. `shade` is that above the trees.
Radiance behind_canopy(Radiance radiance, inout Cover cover, Woods woods, Site site, Shade shade) {
    vec3 view = site.mesh.view;
    Crowns crowns = far_crowns(woods.stand, woods.slope, woods.shading, site.mesh, site.ray_climb);
    vec3 albedo = foliage_albedo(crowns.broadleaf, woods.stand.tone, crowns.tone, crowns.spread);
    vec3 light = shade.sun * crowns.light.x * sun_on_leaves(view, crowns.broadleaf);
    light += shade.sky * crowns.light.y * sky_on_leaves();
    radiance.light = mix(radiance.light, albedo * light, crowns.coverage);
    cover.albedo = mix(cover.albedo, albedo, crowns.coverage);
    return radiance;
}

// The light from ground that may be wooded. It also changes `cover` to the albedo that is seen.
Radiance lit_with_trees(inout Cover cover, Facets facets, Site site, Shade shade) {
    Woods woods = woods_at(site);
    cover = forest_floor(cover, woods);
    Shade under = under_trees(shade, woods, site);
    Radiance ground = lit(cover, facets, site.mesh.view, under);
    float lift = FLOOR_GLOOM * gloom_lift(under.sky / (shade.sky + 1e-6), site.mesh.range);
    ground.light += lift * shade.sky * cover.albedo * sky_on_leaves();
    if (canopy_share(site.mesh.range) * woods.stand.density == 0.0) return ground;
    return behind_canopy(ground, cover, woods, site, shade);
}
