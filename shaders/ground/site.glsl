// The terrain stage: from the mesh under a pixel to the true ground there.

#include "frame/surface.glsl"
#include "light/facets.glsl"
#include "terrain/relief.glsl"

uniform float mesh_angle;  // spacing of the vertices over their distance

struct Site {
    Surface mesh;
    Surface ground;  // the same place with the octaves that the mesh lacks
    Footprint footprint;
    Relief relief;
    float altitude_blur;  // standard deviation of the altitude within the pixel
};

Site site_on(Surface mesh, float mesh_spacing) {
    Footprint footprint = footprint_of(mesh.step_x.xz, mesh.step_y.xz, mesh.span);
    Relief relief = relief_at(mesh.position.xz, footprint, mesh_spacing);
    Surface ground = mesh;
    ground.position.y = relief.height - eye_altitude;
    ground.step_x.y = dot(relief.broad_slope, mesh.step_x.xz);
    ground.step_y.y = dot(relief.broad_slope, mesh.step_y.xz);
    float blur = PIXEL_SIGMA * length(relief.broad_slope * mat2(footprint.x, footprint.y));
    return Site(mesh, ground, footprint, relief, blur);
}

Site site_of(Surface mesh) { return site_on(mesh, mesh_angle * mesh.range); }

// Hills that lie within one pixel hide their far sides, so the mean slope that is seen leans
// towards the eye. This is that mean for Gaussian slopes, scaled to fit the reference.
Facets seen_facets(Site site) {
    Relief relief = site.relief;
    vec2 slope = relief.slope;
#if SLOPE_VARIANCE && !EROSION
    vec3 view = site.mesh.view;
    float level = inversesqrt(dot(view.xz, view.xz) + 1e-12), variance = relief.mesh_variance;
    float facing = level * max(dot(slope, view.xz) - view.y, 0.0);
    float lean = 0.7 * variance * inversesqrt(square(facing) + 0.64 * variance + 1e-9);
    slope += lean * level * view.xz;
#endif
    vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));
    // Seen along the normal, a steep surface's slopes vary less than its height's gradient does.
    return Facets(normal, relief.variance * square(normal.y) * normal.y);
}
