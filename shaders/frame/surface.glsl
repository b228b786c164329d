// What a pixel sees, rebuilt from its inverse depth by ray differentials.

#include "frame/camera.glsl"
#include "frame/inverse_depth.glsl"

uniform float footprint_share;  // of a pixel: less than one in a frame that will be upscaled

struct Surface {
    vec3 position;
    vec3 step_x, step_y;  // to where the next pixels' rays meet the surface's plane
    vec3 view;  // unit vector from the eye
    float range;  // metres from the eye
    float span;  // metres that a pixel would cover there, facing the eye
    float rock;  // counted from one; zero for ground
    bool sky;
};

Surface surface_from(vec2 pixel, vec3 plane) {
    vec3 ray = ray_through(pixel);
    float ahead = 1.0 / max(plane.x, 1e-9), reach = length(ray);
    vec3 position = ray * ahead;
    float scale = ahead;
#if STREAMED
    scale *= footprint_share;
#endif
    return Surface(
        position, (ray_x - position * plane.y) * scale, (ray_y - position * plane.z) * scale,
        ray / reach, reach * ahead, pixel_size * scale, 0.0, plane.x <= 0.0);
}

Surface pixel_surface() { return surface_from(gl_FragCoord.xy, plane_at(gl_FragCoord.xy)); }
