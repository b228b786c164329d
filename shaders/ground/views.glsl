// The debug views. terrainview/render/views.py numbers them and holds their legends.

#include "ground/ramp.glsl"
#include "lib/tone.glsl"
#include "material/cover.glsl"
#include "material/pattern.glsl"

uniform sampler2D mesh;

float decades(float value) { return log2(max(value, 1e-9)) / log2(10.0); }

// `value` is the normalised sum of the octaves.
vec4 viewed(vec3 shaded, Surface surface, Cover cover, vec3 normal, float octaves, float value) {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Ellipse ellipse = ellipse_of(surface.step_x.xz, surface.step_y.xz);
    float relief = 0.7 + 0.3 * dot(normal, vec3(-0.6, 0.64, -0.48));  // keeps the land readable
    vec3 color = shaded;
#if VIEW == VIEW_ALBEDO
    color = cover.albedo;
#elif VIEW == VIEW_WEIGHTS
    return cover.weights;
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
    vec2 look = texelFetch(mesh, pixel, 0).xy;
    vec3 level = legend_colors[int(mod(floor(look.x + 0.5), 8.0))];
    color = surface.rock > 0.0 ? shaded : level * relief * (0.55 + 0.45 * look.y);
#elif VIEW == VIEW_WIREFRAME
    float line = surface.rock > 0.0 ? 0.0 : 1.0 - saturate(texelFetch(mesh, pixel, 0).z);
    color = mix(0.6 * shaded, vec3(1.0, 0.9, 0.5), line);
#elif VIEW == VIEW_OVERFLOW
    color = abs(value) > 1.0 ? vec3(1.0, 0.0, 1.0) : srgb_to_linear(height_pattern(value, 0.0));
#elif VIEW == VIEW_ROCK_OCTAVES
    color = rock_work(vec3(0.25 * dot(shaded, LUMA)));
#endif
    return vec4(color, 1.0);
}
