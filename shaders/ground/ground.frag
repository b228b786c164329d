// Shades the ground, and the water on it, once a pixel.

#include "ground/views.glsl"
#include "light/lighting.glsl"
#include "terrain/relief.glsl"
#if WATER
#include "water/water.glsl"
#endif

uniform float terrain_amplitude;
uniform float mesh_angle;  // spacing of the vertices over their distance
uniform vec4 extent;
uniform vec4 map_frame;  // for a map from above: its bottom left corner, and a texel's size

out vec4 result;

Surface ground_surface() {
#if MAP
    vec2 offset = map_frame.xy + gl_FragCoord.xy * map_frame.zw;
    return Surface(
        vec3(offset.x, 0.0, offset.y), vec3(map_frame.z, 0.0, 0.0), vec3(0.0, 0.0, map_frame.w),
        vec3(0.0, -1.0, 0.0), 1.0, map_frame.z, 0.0, false);
#else
    return pixel_surface();
#endif
}

// The pixel's place on the true ground, which has finer octaves than the mesh.
Surface on_relief(Surface surface, Relief relief) {
    surface.position.y = relief.height - eye_altitude;
    surface.step_x.y = dot(relief.broad_slope, surface.step_x.xz);
    surface.step_y.y = dot(relief.broad_slope, surface.step_y.xz);
    return surface;
}

// `climb` is the standard deviation of the altitude within the pixel.
Cover ground_cover(Surface ground, Relief relief, Footprint footprint, float climb) {
#if PATTERN == PATTERN_PLAIN
    return plain_cover(pattern_color);
#elif PATTERN == PATTERN_PALETTE
    return plain_cover(palette_pattern(ground.position.xz, footprint));
#elif PATTERN == PATTERN_HEIGHT
    float variance = TERRAIN_FILTER == OFF ? 0.0 : max(relief.height_variance, square(climb));
    vec2 value = vec2(relief.height, sqrt(variance)) / terrain_amplitude;
    return plain_cover(height_pattern(value.x, value.y));
#else
    Claims claims =
        claims_at(relief.height, relief.rib, climb, relief.broad_slope, relief.broad_variance);
    vec2 fine = relief.slope - relief.broad_slope, slope = relief.broad_slope + 0.5 * fine;
    vec3 facing = vec3(-slope.x, 1.0, -slope.y);
    return cover_of(ground, facing, relief.variance, claims, 0.5 * (fine.x + fine.y));
#endif
}

// Hills that lie within one pixel hide their far sides, so the mean slope that is seen leans
// towards the eye. This is that mean for Gaussian slopes, scaled to fit the reference.
vec2 seen_slope(Relief relief, vec3 view) {
#if SLOPE_VARIANCE && !EROSION && !MAP
    float level = inversesqrt(dot(view.xz, view.xz) + 1e-12), variance = relief.mesh_variance;
    float facing = level * max(dot(relief.slope, view.xz) - view.y, 0.0);
    float lean = 0.7 * variance * inversesqrt(square(facing) + 0.64 * variance + 1e-9);
    return relief.slope + lean * level * view.xz;
#else
    return relief.slope;
#endif
}

void main() {
    Surface surface = ground_surface();
    if (surface.sky) discard;
    Footprint footprint = footprint_of(surface.step_x.xz, surface.step_y.xz, surface.span);
    Relief relief = relief_at(surface.position.xz, footprint, mesh_angle * surface.range);
    Surface ground = on_relief(surface, relief);
    float climb = PIXEL_SIGMA * length(relief.broad_slope * mat2(footprint.x, footprint.y));
    Cover cover = ground_cover(ground, relief, footprint, climb);
    vec2 slope = seen_slope(relief, surface.view);
    vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));

#if WATER
    ground.position.y = max(ground.position.y, water_level - eye_altitude);
#endif
    vec2 shade = shade_at(ground);
    // Seen along the normal, a steep surface's slopes vary less than its height's gradient does.
    float variance = relief.variance * square(normal.y) * normal.y;
    vec3 light = lit(cover, normal, variance, surface.view, shade);
#if WATER
    float depth = water_level - relief.height;
    vec3 color = flooded(light, cover.evenness, surface, footprint, depth, climb, shade);
#else
    vec3 color = through_air(light, cover.evenness, surface.position, surface.view, surface.range);
#endif

#if HEIGHTMAP && !MAP
    vec4 gaps = abs(surface.position.xzxz - extent);
    bvec4 walls = lessThan(gaps, vec4(0.05 * surface.span + 2e-6 * surface.range));
    if (any(walls)) {
        normal = normalize(vec3(vec2(walls.zw) - vec2(walls.xy), 1e-3).xzy);
        cover = plain_cover(vec3(0.11, 0.09, 0.075));
        light = lit(cover, normal, 0.0, surface.view, vec2(1.0));
        color = through_air(light, cover.evenness, surface.position, surface.view, surface.range);
    }
#endif
    float normalised = relief.height / terrain_amplitude;
    result = viewed(color, surface, cover, normal, relief.octaves, normalised);
}
