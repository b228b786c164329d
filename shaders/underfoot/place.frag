// Decides whether each stone or tuft of the list is there, and gives it its altitude, its colour and
// its light. The colour is that of the ground under it, which it fades into.

#include "ground/material.glsl"
#include "light/lighting.glsl"
#if TREES
#include "forest/canopy.glsl"
#endif

uniform sampler2D scatter_list;
uniform vec2 scatter_eye;  // that the list was made for, from the present one
uniform int stone_count;
uniform vec3 scatter_shares;  // of stones, of tufts on green ground, and of tufts elsewhere
uniform vec3 drift_frame;  // the eye's place in a cell of the drifts' noise, and cells to the metre
uniform uint drift_key;

layout(location = 0) out vec4 body;
layout(location = 1) out vec4 color;
layout(location = 2) out vec4 light;

// Metres that the ground's shape and its colour are blurred by. The rest is by eye.
const float SHAPE_BLUR = 0.04, COLOR_BLUR = 0.25;
const vec4 GREEN = vec4(0.8, 0.95, 1.45, 2.0);  // green over red, and over blue, from bare to grassy
const vec2 SNOW = vec2(0.35, 0.5);  // blue albedo, from rock to snow
const vec2 TOO_STEEP = vec2(0.75, 1.15);  // rise over run, for anything to stay
const float STONES_IN_GRASS = 0.16, TUFTS_IN_WOODS = 0.4;  // beside those on bare and open ground
const float FADE_FROM = 0.6;  // of an item's reach
// Stones gather in drifts, where tufts are shorter: the noise's values that span them, the share of
// stones between them, and the tufts' height in them.
const float DRIFT = 0.45, BETWEEN_DRIFTS = 0.14, GRAZED = 0.62;
const vec3 FIELDSTONE = vec3(0.17, 0.16, 0.135), STRAW = vec3(0.2, 0.19, 0.085);

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    int index = texel.x + 1024 * texel.y, first = 2 * index;
    vec4 place = texelFetch(scatter_list, ivec2(first & 1023, first >> 10), 0);
    vec4 chances = texelFetch(scatter_list, ivec2((first & 1023) + 1, first >> 10), 0);
    place.xy += scatter_eye;
    bool stone = index < stone_count;

    Site site = site_on(Surface(
        vec3(place.x, 0.0, place.y), vec3(SHAPE_BLUR, 0.0, 0.0), vec3(0.0, 0.0, SHAPE_BLUR),
        vec3(0.0, -1.0, 0.0), 1.0, SHAPE_BLUR, 0.0, false));
    site.ground.step_x *= COLOR_BLUR / SHAPE_BLUR;
    site.ground.step_y *= COLOR_BLUR / SHAPE_BLUR;
    Cover cover = cover_at(site);
    vec3 foot = site.ground.position;
    vec2 slope = site.relief.slope;
    Shade shade = shade_at(site.ground);

    vec2 greens = smoothstep(GREEN.xz, GREEN.yw, cover.albedo.g / (cover.albedo.rb + 1e-4));
    float green = greens.x * greens.y;
    float share = stone ? scatter_shares.x * mix(1.0, STONES_IN_GRASS, green)
        : mix(scatter_shares.z, scatter_shares.y, green);
    share *= falloff(SNOW, cover.albedo.b) * falloff(TOO_STEEP, length(slope));
    float drift = smoothstep(-DRIFT, DRIFT, gradient_noise(drift_frame.xy + drift_frame.z * place.xy, drift_key).x);
    share *= stone ? mix(BETWEEN_DRIFTS, 1.0, drift * drift) : 1.0;
    place.z *= stone ? 1.0 : mix(1.0, GRAZED, drift);
#if TREES
    Woods woods = woods_at(site);
    cover = forest_floor(cover, woods);
    float open_sky = with_scattered(exp(-woods.shading)).y;
    shade.sky *= open_sky + FLOOR_GLOOM * gloom_lift(open_sky, length(foot));
    share *= stone ? 1.0 : mix(1.0, TUFTS_IN_WOODS, woods.stand.density);
#endif
#if WATER
    share *= step(water_level + 0.1, site.relief.height);
#endif
#if HEIGHTMAP
    if (place.xy != clamp(place.xy, extent.xy, extent.zw) || outside_map(place.xy)) share = 0.0;
#if MAP_SEA
    share *= step(0.1, site.relief.height);
#endif
#endif

    // One that only just grows is small, so that none appears at once.
    float grown = saturate(6.0 * (1.0 - chances.x / (share + 1e-6)));
    float opacity = falloff(vec2(FADE_FROM, 1.0) * place.w, length(foot));
    body = vec4(foot, place.z * sqrt(grown * opacity));
    vec3 own = stone ? mix(cover.albedo, FIELDSTONE, green) : mix(STRAW, cover.albedo, green);
    color = vec4(own, opacity);
    light = vec4(slope, shade.sun, shade.sky);
}
