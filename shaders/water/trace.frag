// Follows each mirrored ray from the water along its column of rings, to the land that it meets.

#include "frame/modes.glsl"
#include "water/panorama.glsl"

uniform sampler2D mirror_rings, mirror_ridges, mirror_walls;

in vec2 screen;
out vec4 hit;  // the parallax; the land's share of the texel, its range, and its slope

const float SKYLINE_SIGMA = 0.5;  // texels
// A ray that a wave has tilted meets other land, mostly on the way up to the skyline: so this share
// of the parallax is the skyline's. Rays that clear it by this rise over run meet only sky. By eye.
const float SKYLINE_SHARE = 0.6;
const vec2 CLEAR_OF_LAND = vec2(0.05, 0.4);

float height_at(int ring) {
    return texelFetch(mirror_rings, ivec2(gl_FragCoord.x, max(ring, 0)), 0).x;
}

void main() {
    float rise = rise_of_row(screen.y), run = sqrt(1.0 - rise * rise), slope = rise / run;
    // The range at which the ray leaves the water. Rows for water that is out of sight are still
    // read by their neighbours' blur, so they show what hides it.
    float wall = texelFetch(mirror_walls, ivec2(gl_FragCoord.x, 0), 0).x;
    float start = min(mirror_height / slope, wall);
    int rings = int(mirror_ranges.z), ring = int(min(ring_of_range(start) + 0.5, float(rings - 1)));

    // Each is a rise over run and a range: the highest land as seen from the eye's mirror image,
    // and from the water. A block is searched only if its ridge is in the way.
    vec2 highest = vec2(0.0, start), skyline = vec2(0.0, 1e9);
    int met = -1, reads = 0;
    do {
        vec2 ridge = texelFetch(mirror_ridges, ivec2(gl_FragCoord.x, ring / BLOCK), 0).xy;
        float height = height_at(ring), range = range_of_ring(float(ring) + 0.5);
        bool searching = met < 0 && ridge.x >= slope;
        float own = height > 0.0 && range > start ? (height + mirror_height) / range : 0.0;
        if (searching && own >= slope) met = ring;
        if (ridge.y <= start) ridge = vec2(own, range);
        if (ridge.x > highest.x) highest = ridge;
        float steepness = (ridge.x * ridge.y - mirror_height) / max(ridge.y - start, 1e-3);
        if (steepness > skyline.x) skyline = vec2(steepness, ridge.y);
        ring = searching ? ring + 1 : (ring / BLOCK + 1) * BLOCK;
    } while (++reads < rings && ring < rings);

    vec2 heights = vec2(height_at(met - 1), height_at(met));
    vec2 ranges = vec2(range_of_ring(float(met) - 0.5), range_of_ring(float(met) + 0.5));
    vec2 above = heights + mirror_height - slope * ranges;
    float between = saturate(-above.x / max(above.y - above.x, 1e-6));
    float range = met < 0 ? highest.y : max(mix(ranges.x, ranges.y, between), start);
    float climb = met < 0 ? 0.0 : (heights.y - heights.x) / (ranges.y - ranges.x);

    float blur = SKYLINE_SIGMA * rise_per_texel(rise) / (run * run * run);
    float land = highest.x > 0.0 ? normal_below((highest.x - slope) / blur) : 0.0;
    if (filtering == 0.0) land = met < 0 ? 0.0 : 1.0;
    // How far the image moves when the ray is tilted: not at all for land at the water's edge.
    float parallax = mix(1.0 - start / range, 1.0 - start / skyline.y, met < 0 ? 1.0 : SKYLINE_SHARE);
    parallax = mix(1.0, saturate(parallax), falloff(CLEAR_OF_LAND, slope - skyline.x));
    hit = vec4(parallax, land, range, climb);
    gl_FragDepth = land > 0.0 ? 0.0 : 1.0;
}
