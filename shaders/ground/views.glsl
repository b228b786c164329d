// The debug views. terrainview/render/views.py numbers them and holds their legends.

#include "frame/outputs.glsl"
#include "ground/ramp.glsl"
#include "lib/tone.glsl"
#include "material/cover.glsl"
#include "sky/air.glsl"

uniform sampler2D mesh_lines;

// By eye. A light from the north-west keeps the land readable under false colours.
const vec3 MAP_LIGHT = vec3(-0.6, 0.64, -0.48), WIRE_COLOR = vec3(1.0, 0.9, 0.5);
const float MAP_SHADING = 0.3, CHECKER_CONTRAST = 0.45, UNDER_WIRES = 0.6, BEHIND_ROCKS = 0.25;

float decades(float value) { return log2(max(value, 1e-9)) / log2(10.0); }

// `value` is the normalised sum of the octaves.
vec3 viewed(vec3 shaded, Surface surface, Cover cover, vec3 normal, float octaves, float value) {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Ellipse ellipse = ellipse_of(surface.step_x.xz, surface.step_y.xz);
    float relief = mix(1.0, dot(normal, MAP_LIGHT), MAP_SHADING);
    vec3 color = shaded;
#if VIEW == VIEW_ALBEDO
    color = cover.albedo;
#elif VIEW == VIEW_NORMALS
    color = srgb_to_linear(
        0.5 + 0.5 * normalize(normal - cover.tilt + normal * dot(normal, cover.tilt)));
#elif VIEW == VIEW_DEPTH
    color = ramp(decades(surface.range));
#elif VIEW == VIEW_FOOTPRINT
    color = ramp(decades(ellipse.major));
#elif VIEW == VIEW_ANISOTROPY
    color = ramp(log2(ellipse.major / (ellipse.minor + 1e-12)));
#elif VIEW == VIEW_OCTAVES
    color = ramp(octaves);
#elif VIEW == VIEW_MIP
    color = ramp(cover.level);
#elif VIEW == VIEW_LAYERS
    color = cover.shares;
#elif VIEW == VIEW_PATCHES
    vec2 look = texelFetch(mesh_lines, pixel, 0).xy;
    vec3 level = legend_colors[int(mod(floor(look.x + 0.5), 8.0))];
    color = surface.rock > 0.0 ? shaded : level * relief * mix(1.0, look.y, CHECKER_CONTRAST);
#elif VIEW == VIEW_WIREFRAME
    float line = surface.rock > 0.0 ? 0.0 : 1.0 - saturate(texelFetch(mesh_lines, pixel, 0).z);
    color = mix(UNDER_WIRES * shaded, WIRE_COLOR, line);
#elif VIEW == VIEW_OVERFLOW
    color = abs(value) > 1.0 ? vec3(1.0, 0.0, 1.0) : srgb_to_linear(height_pattern(value, 0.0));
#elif VIEW == VIEW_ROCK_OCTAVES
    color = rock_work(vec3(BEHIND_ROCKS * dot(shaded, LUMA)));
#endif
    return color;
}

void write_pixel(
    Radiance radiance, Surface surface, Cover cover, vec3 normal, float octaves, float value) {
    picture = vec4(viewed(tone_map(radiance), surface, cover, normal, octaves, value), 1.0);
}
