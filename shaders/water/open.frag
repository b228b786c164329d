// Shades water that is too deep to show its bed, and so needs none of the ground's stages.

#include "frame/outputs.glsl"
#include "frame/sample_code.glsl"
#include "water/water.glsl"

void main() {
    vec3 ray = ray_through(gl_FragCoord.xy);
    vec3 plane = vec3(ray.y, ray_x.y, ray_y.y) / -mirror_height;
    Surface surface = surface_from(gl_FragCoord.xy, plane);
    Footprint footprint = footprint_of(surface.step_x.xz, surface.step_y.xz, surface.span);
    Sea sea = sea_at(surface.position.xz, footprint, true);
    Shade shade = shade_at(surface);
    Radiance radiance = water_over(water_color * daylight_at(shade.sun), sea, surface, shade);
    radiance = through_air(radiance, surface.position, surface.view, surface.range);
    picture = vec4(tone_map(radiance), sample_code(0.0, 0.0));
}
