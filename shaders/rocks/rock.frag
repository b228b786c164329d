// Shades the rocks as the ground is shaded.

#include "ground/views.glsl"
#include "light/lighting.glsl"
#include "rocks/shape.glsl"
#if WATER
#include "water/body.glsl"
#endif

uniform int rock_material;
uniform vec3 pattern_color;

const float NOISE_SLOPE_VARIANCE = 0.4;  // of `solid_noise`, along one axis
const float LONGEST_FOOTPRINT = 3.0;  // pixel widths; at a silhouette the plane's has no bound
// By eye: the facing of the broad shape over which a rock shades itself; and the sky's share on an
// even surface, how much a hollow takes from it, and the least that is left.
const vec2 TERMINATOR = vec2(-0.35, 0.05);
const float EVEN_SKY = 0.85, HOLLOW_SHADE = 0.7, LEAST_SKY = 0.3;

void main() {
    Surface surface = pixel_surface();
    vec2 hit = texelFetch(rock_hits, ivec2(gl_FragCoord.xy), 0).xy;
    surface.rock = hit.x >= inverse_depth_at(gl_FragCoord.xy) ? hit.y : 0.0;
    if (surface.rock == 0.0) discard;
    int index = max(int(surface.rock) - 1, 0);
    vec4 sphere = rock_spheres[index];
    uint key = rock_keys[index].x;
    vec3 point = (surface.position - sphere.xyz) / sphere.w;
    float area = length(cross(surface.step_x, surface.step_y));
    float width = min(sqrt(area), LONGEST_FOOTPRINT * surface.span) / sphere.w;
    Footprint footprint = footprint_of(vec2(width, 0.0), vec2(0.0, width), surface.span / sphere.w);

    // The gradient of the implicit surface; the first two octaves alone choose the projection.
    vec3 gradient = normalize(point), broad = gradient;
    float amplitude = rock_amplitude, frequency = rock_frequency;
    float variance = 0.0, hollow = 0.0, octaves = 0.0;
    mat3 to_cells = mat3(frequency);
    int octave = 0;
    do {
        float weight = octave_fade(footprint, frequency);
        vec4 noise = weight * rock_octave(to_cells * point, key, octave);
        gradient -= amplitude * (noise.yzw * to_cells);
        if (octave < 2) broad = gradient;
        variance += NOISE_SLOPE_VARIANCE * square(amplitude * frequency) * (1.0 - square(weight));
        hollow -= amplitude * frequency * noise.x;
        octaves += weight;
        amplitude *= rock_persistence;
        frequency *= rock_lacunarity;
        to_cells = rock_lacunarity * ROCK_TURN * to_cells;
    } while (++octave < rock_octaves);
    float steepness = dot(gradient, gradient) + 1e-9;
    vec3 normal = gradient * inversesqrt(steepness);

#if PATTERN == PATTERN_NONE
    Margins worn = only_material(rock_material);
    Cover cover = cover_of(surface, mix(broad, gradient, 0.5), variance, worn, vec2(0.0));
#else
    Cover cover = plain_cover(pattern_color);
#endif
    Shade shade = shade_at(surface);
    shade.sun *= smoothstep(TERMINATOR.x, TERMINATOR.y, dot(normalize(broad), sun_direction));
    shade.sky *= clamp(EVEN_SKY - HOLLOW_SHADE * hollow, LEAST_SKY, 1.0);
    Facets facets = Facets(normal, variance / max(steepness, 1.0));
    Radiance radiance = lit(cover, facets, surface.view, shade);
#if WATER
    if (eye_altitude < water_level) radiance.light = submerged(radiance.light, surface.range);
#endif
    radiance = through_air(radiance, surface.position, surface.view, surface.range);
    write_pixel(radiance, surface, cover, normal, octaves, 0.0);
}
