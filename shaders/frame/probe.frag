// Tells the loupe about one pixel. Texel 0 has its place and distance, texel 1 its footprint, and
// each further one the weight that the filter gives to an octave.

#include "frame/surface.glsl"
#include "terrain/relief.glsl"

uniform vec2 probed_pixel;

out vec4 result;

float weight_of(int index, Footprint footprint) {
    int stage = int(index >= stage_ends.x) + int(index >= stage_ends.y);
    int first = ivec3(0, stage_ends.xy)[stage];
    float frequency = stage_frequencies[stage] * pow(lacunarity, float(index - first));
    return vec3(
        guide_weight(footprint, frequency), gully_weight(footprint, frequency),
        octave_weight(footprint, frequency))[stage];
}

void main() {
    Surface surface = surface_from(probed_pixel, plane_at(probed_pixel));
    Ellipse ellipse = ellipse_of(surface.step_x.xz, surface.step_y.xz);
    mat2 jacobian;
    warped(surface.position.xz, jacobian);
    Footprint footprint = footprint_of(surface.step_x.xz, surface.step_y.xz, surface.span);
    int texel = int(gl_FragCoord.x);
    result = texel == 0 ? vec4(surface.position, surface.range)
        : texel == 1 ? vec4(ellipse.major, ellipse.minor, float(surface.sky), 0.0)
        : vec4(weight_of(texel - 2, warped_footprint(footprint, jacobian)));
}
