// Puts a user's surface into the ground's pass. pattern/user.frag has lit it; shade is added here.

#include "ground/site.glsl"
#include "material/cover.glsl"
#if TREES
#include "forest/canopy.glsl"
#endif

uniform sampler2D user_sunlit, user_shaded;
uniform int user_is_lit;  // a uniform, so that saving a file compiles no new variant of the ground

void show_user_surface(inout Radiance radiance, inout Cover cover, Site site, Shade shade) {
    // A software driver skips a loop of no turns, but not an `if`.
    for (int once = 0; once < user_is_lit; once++) {
        vec4 sunlit = texelFetch(user_sunlit, ivec2(gl_FragCoord.xy), 0);
        vec4 shaded = texelFetch(user_shaded, ivec2(gl_FragCoord.xy), 0);
        Shade reaching = shade;
#if TREES
        Woods woods = woods_at(site);
        reaching = under_trees(shade, woods, site);
#endif
        radiance.light = reaching.sky * shaded.rgb + reaching.sun * max(sunlit.rgb - shaded.rgb, 0.0);
        radiance.evenness = 1.0;
        cover.tilt = vec3(sunlit.a, 0.0, shaded.a);
#if TREES
        Cover floor_cover = cover;
        radiance = behind_canopy(radiance, floor_cover, woods, site, shade);
#endif
    }
}
