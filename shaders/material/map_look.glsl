// What a heightmap's own look makes of the ground's cover: tints, a drape and contour lines.

#include "ground/site.glsl"
#include "material/cover.glsl"
#if MAP_DRAPE
#include "material/drape.glsl"
#endif

const int STOPS = 12;  // MAX_STOPS in terrain/looks.py
uniform vec4 ramp_stops[STOPS];  // a colour, and the altitude or the slope in degrees that has it
uniform float flood_level;  // of water that the user has raised above the sea
uniform float hillshade_gain;  // what is added to a gentle slope for its shading, as a multiple of it
uniform vec2 level_water;  // the altitudes between which level ground is tinted as water
uniform float contour_interval;  // metres
uniform float contour_pixel;  // the finished picture's pixel, in those of an oversampled frame

// By eye: the sun is so bright that a tint needs this albedo to look on level ground as it does in
// the legend.
const float TINT_ALBEDO = 0.55;
const vec3 FLOOD_COLOR = vec3(0.27, 0.57, 0.77);  // the ramp's shallowest blue
const vec3 SAND_ALBEDO = vec3(0.42, 0.35, 0.22);  // by eye
const float BEACH_WIDTH = 0.25;  // metres of altitude over which the sea's bed gives way to land

// The share of a pixel below an altitude.
float share_below(float altitude, Site site, float softness) {
    return normal_below((altitude - site.relief.height) / (site.altitude_blur + softness));
}

// The ramp, with each of its steps widened by the standard deviation of the value in the pixel.
vec3 ramp_color(float value, float blur) {
    const float BOX_PER_SIGMA = 3.46;  // sqrt(12): the width of a box with that deviation
    vec3 color = ramp_stops[0].rgb;
    for (int i = 1; i < STOPS; i++) {
        vec4 from = ramp_stops[i - 1], to = ramp_stops[i];
        float width = length(vec2(to.w - from.w, BOX_PER_SIGMA * blur)) + 1e-6;
        color += (to.rgb - from.rgb) * saturate(0.5 + (value - 0.5 * (from.w + to.w)) / width);
    }
    return color;
}

vec3 tint(Site site) {
#if MAP_TINTS_SLOPE
    // The map's own slope: the octaves are made up, and would tint level ground.
    vec2 slope = heightmap_sample(site.ground.position.xz, heightmap_width(site.footprint)).yz;
    return ramp_color(degrees(atan(length(slope) / heightmap_exaggeration)), 0.0);
#else
    vec3 color = ramp_color(site.relief.height, site.altitude_blur);
    float flooded = share_below(flood_level, site, 1e-6) - share_below(0.0, site, 1e-6);
    return mix(color, FLOOD_COLOR, max(flooded, 0.0));
#endif
}

// Lights the ground as if it were steeper. Slopes that already show gain nothing.
vec3 hillshade_tilt(Site site) {
    const float MOST_TILT = 0.6;  // by eye: short of turning a slope from the sun
    vec2 slope = heightmap_sample(site.ground.position.xz, heightmap_width(site.footprint)).yz;
    vec2 tilt = hillshade_gain * slope;
    tilt *= inversesqrt(1.0 + dot(tilt, tilt) / square(MOST_TILT)) / (1.0 + dot(slope, slope));
    return vec3(tilt.x, 0.0, tilt.y);
}

// Walls are plain, where tints by altitude would stripe them. A wall that runs across the grid is
// a flight of corners, so it is lit by its direction over a few cells.
Cover surveyed(Cover cover, Site site) {
    const vec3 WALL_COLOR = vec3(0.74, 0.71, 0.66), WATER_COLOR = vec3(0.05, 0.22, 0.45);
    const vec2 WALL_SLOPES = vec2(0.9, 2.0), WATER_SLOPES = vec2(0.02, 0.2);  // rise over run
    const float WALL_CELLS = 4.0, LEAST_FACING = 0.1;
    vec2 slope = site.relief.slope;
    float steepness = length(slope) / heightmap_exaggeration;
    float water = share_below(level_water.y, site, 1e-6) - share_below(level_water.x, site, 1e-6);
    water *= falloff(WATER_SLOPES, steepness);
    float width = max(heightmap_width(site.footprint), WALL_CELLS / heightmap_density.x);
    vec2 broad = heightmap_sample(site.ground.position.xz, width).yz;
    // A distant wall's triangles also reach over the roof and the street, and miss the ground there.
    vec3 face = cross(site.mesh.step_x, site.mesh.step_y);
    float of_mesh = min(length(face.xz) / (abs(face.y) + 1e-20), WALL_CELLS * length(broad));
    float spanned = max(of_mesh * smoothstep(0.5, 1.5, abs(miss_of(site))), length(slope));
    float wall = smoothstep(WALL_SLOPES.x, WALL_SLOPES.y, spanned / heightmap_exaggeration);
    cover.albedo = mix(cover.albedo, TINT_ALBEDO * WATER_COLOR, max(water, 0.0));
    cover.albedo = mix(cover.albedo, TINT_ALBEDO * WALL_COLOR, wall);

    broad *= spanned * inversesqrt(dot(broad, broad) + 1e-6);
    vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));
    vec3 wanted = normalize(vec3(-broad.x, 1.0, -broad.y));
    float facing = dot(normal, wanted);
    vec3 tilt = (facing * normal - wanted) / max(facing, LEAST_FACING);
    cover.tilt = mix((1.0 - water) * cover.tilt, tilt, wall);
    return cover;
}

// The mean of a train of pulses, `width` wide and one apart, over a box about x.
float pulses(float x, float width, float box) {
    vec2 ends = fract(x) + 0.5 * width + vec2(-0.5, 0.5) * box;
    vec2 integrals = floor(ends) * width + min(fract(ends), width);
    return (integrals.y - integrals.x) / box;
}

// The share of the pixel under lines `interval` metres apart and `pixels` wide, where the altitude
// changes by `climb` metres a pixel. Lines that crowd together thin out, and so leave the ground's
// colour, where they would otherwise cover it.
float contour_lines(float altitude, float climb, float interval, float pixels) {
    const vec2 CROWDED = vec2(0.12, 0.4);  // lines a pixel; past 0.5 they could not be resolved
    const float LEAST_RATE = 1e-5;  // on level ground a line has no direction, and is left out
    float rate = max(climb / interval, LEAST_RATE);
    float shown = falloff(CROWDED, rate) * smoothstep(LEAST_RATE, 10.0 * LEAST_RATE, rate);
    float x = altitude / interval, width = min(pixels * rate, 1.0);
#if TERRAIN_FILTER == OFF
    return shown * step(fract(x + 0.5 * width), width);
#else
    // Two boxes of these widths, in pixels, together stand in for the pixel's Gaussian.
    const vec2 BOXES = vec2(1.1, 2.2);
    return shown * 0.5 * (pulses(x, width, BOXES.x * rate) + pulses(x, width, BOXES.y * rate));
#endif
}

// As on a topographic map, every fifth line is bolder.
vec3 with_contours(vec3 albedo, Site site) {
    const float INDEX_EVERY = 5.0;
    const vec2 PIXELS = vec2(0.9, 1.6), OPACITIES = vec2(0.6, 0.85);  // by eye: plain, and bold
    const vec3 INK = vec3(0.12, 0.08, 0.05);  // the light that the usual brown lets through
    Surface at = site.ground;
    mat2 steps = mat2(at.step_x.xz, at.step_y.xz);
    float width = heightmap_width(site.footprint);
    vec3 data = heightmap_sample(at.position.xz, width);
    float climb = contour_pixel * length(data.yz * steps);
    float plain = contour_lines(data.x, climb, contour_interval, PIXELS.x);
    float bold = contour_lines(data.x, climb, INDEX_EVERY * contour_interval, PIXELS.y);
    return mix(albedo, INK * albedo, max(OPACITIES.x * plain, OPACITIES.y * bold));
}

Cover map_look(Cover cover, Site site) {
#if MAP_TINTS
    vec4 weights = cover.weights;
    cover = plain_cover(TINT_ALBEDO * tint(site));
    cover.weights = weights;
#if MAP_HILLSHADE
    cover.tilt = hillshade_tilt(site);
#endif
#if MAP_SURVEY
    cover = surveyed(cover, site);
#endif
#elif MAP_SEA
    cover.albedo = mix(cover.albedo, SAND_ALBEDO, share_below(0.0, site, BEACH_WIDTH));
#endif
#if MAP_DRAPE
    cover = draped(cover, site);
#endif
#if MAP_CONTOURS
    cover.albedo = with_contours(cover.albedo, site);
#endif
    return cover;
}
