// Shades the rocks as the ground is shaded.

#include "ground/views.glsl"
#include "light/lighting.glsl"
#include "rocks/shape.glsl"

uniform int rock_material;

out vec4 result;

void main() {
    Surface surface = pixel_surface();
    vec2 hit = pixel_of(rock_hits, vec2(0.0)).xy;
    surface.rock = hit.x >= inverse_depth_at(vec2(0.0)) ? hit.y : 0.0;
    if (surface.rock == 0.0) discard;
    int index = max(int(surface.rock) - 1, 0);
    vec4 sphere = rock_spheres[index];
    uint key = rock_keys[index].x;
    vec3 point = (surface.position - sphere.xyz) / sphere.w;
    float area = length(cross(surface.step_x, surface.step_y));
    float width = min(sqrt(area), 3.0 * surface.span) / sphere.w;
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
        variance += 0.4 * square(amplitude * frequency) * (1.0 - square(weight));
        hollow -= amplitude * frequency * noise.x;
        octaves += weight;
        amplitude *= rock_persistence;
        frequency *= rock_lacunarity;
        to_cells = rock_lacunarity * ROCK_TURN * to_cells;
    } while (++octave < rock_octaves);
    float steepness = dot(gradient, gradient) + 1e-9;
    vec3 normal = gradient * inversesqrt(steepness);

#if PATTERN == PATTERN_NONE
    Cover cover =
        cover_of(surface, mix(broad, gradient, 0.5), variance, only_material(rock_material), 0.0);
#else
    Cover cover = plain_cover(pattern_color);
#endif
    vec2 shade = shade_at(surface);
    shade.x *= smoothstep(-0.35, 0.05, dot(normalize(broad), sun_direction));  // its own shadow
    shade.y *= clamp(0.85 - 0.7 * hollow, 0.3, 1.0);
    vec3 light = lit(cover, normal, variance / max(steepness, 1.0), surface.view, shade);
    vec3 color = through_air(light, 1.0, surface.position, surface.view, surface.range);
    result = viewed(color, surface, cover, normal, octaves, 0.0);
}
