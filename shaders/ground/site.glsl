// The terrain stage: from the mesh under a pixel to the true ground there.

#include "frame/surface.glsl"
#include "light/facets.glsl"
#include "terrain/relief.glsl"

uniform float floor_altitude;  // of the water that the mesh is lifted to

struct Site {
    Surface mesh;
    Surface ground;  // the same place with the octaves that the mesh lacks
    Footprint footprint;
    Relief relief;
    float altitude_blur;  // standard deviation of the altitude within the pixel
    vec2 lean;  // what the slope that is seen has more than the mean slope
    float diagonal;  // metres of the mesh across the pixel
    float ray_climb;  // metres that the ray leaves the mesh's plane by, upright, for each of its own
};

// Octaves down to a grid of this many pixel widths hide each other, and how much of the lean that
// Gaussian slopes would have shows. Tuned.
const float OCCLUDING_GRID = 0.25, LEAN = 1.15;

// Hills within one pixel hide their far sides, so the slope that is seen leans towards the eye.
// After Dupuy and others' LEADR mapping, each slope is weighed by the area that it shows.
vec2 lean_of(Relief relief, vec3 view) {
#if SLOPE_VARIANCE
    float level = inversesqrt(dot(view.xz, view.xz) + 1e-12), variance = relief.occluding_variance;
    float facing = level * max(dot(relief.slope, view.xz) - view.y, 0.0);
    // Meets the exact mean at both ends: variance / facing, and sqrt(variance * pi / 2) at zero.
    float lean = variance * inversesqrt(square(facing) + 2.0 / PI * variance + 1e-9);
    return LEAN * lean * level * view.xz;
#else
    return vec2(0.0);
#endif
}

Site site_on(Surface mesh) {
    vec3 normal = cross(mesh.step_x, mesh.step_y);
    float diagonal = sqrt(dot(mesh.step_x, mesh.step_x) + dot(mesh.step_y, mesh.step_y));
    float ray_climb = abs(dot(normal, mesh.view)) / (abs(normal.y) + 1e-30);
    Footprint footprint = footprint_of(mesh.step_x.xz, mesh.step_y.xz, mesh.span);
    Relief relief = relief_at(mesh.position.xz, footprint, OCCLUDING_GRID * mesh.span);
    Surface ground = mesh;
    ground.position.y = relief.height - eye_altitude;
    ground.step_x.y = dot(relief.broad_slope, mesh.step_x.xz);
    ground.step_y.y = dot(relief.broad_slope, mesh.step_y.xz);
    float blur = PIXEL_SIGMA * length(relief.broad_slope * mat2(footprint.x, footprint.y));
    return Site(mesh, ground, footprint, relief, blur, lean_of(relief, mesh.view), diagonal, ray_climb);
}

// Pixel widths by which the ground, or the water over it, lies above the point that was shaded.
float miss_of(Site site) {
    float altitude = max(site.relief.height, floor_altitude);
    return (altitude - eye_altitude - site.mesh.position.y) / site.mesh.span;
}

const float LONGEST_STEP = 2.0;  // pixel widths of miss; the slope says little of ground further off
const float LEAST_CLOSING = 0.3;  // of the mesh's rate; past a crest, Newton's method would run away
const float WORTH_A_STEP = 0.15;  // pixel widths of miss; a smaller one is not worth the time
// The share that the true slope has, against the mesh's, in the step and the new footprint. Tuned.
const float TRUE_SLOPE_SHARE = 0.3;

// One step of Newton's method along the ray, from the mesh towards the true ground.
Surface stepped(Site site, float strength) {
    Surface mesh = site.mesh;
    vec3 normal = cross(mesh.step_x, mesh.step_y), view = mesh.view;
    vec2 mesh_slope = -normal.xz / (normal.y + (normal.y < 0.0 ? -1e-20 : 1e-20));
    vec2 slope = mix(mesh_slope, site.relief.slope, strength * TRUE_SLOPE_SHARE);
    vec3 up = vec3(-slope.x, 1.0, -slope.y);
    // Metres by which the ray closes on the ground, for each metre along it.
    float closing = max(-dot(up, view), LEAST_CLOSING * (dot(mesh_slope, view.xz) - view.y)) + 1e-5;
    float miss = strength * clamp(miss_of(site), -LONGEST_STEP, LONGEST_STEP) * mesh.span;
    mesh.position -= view * miss / closing;
    mesh.step_x += view * dot(up, mesh.step_x) / closing;
    mesh.step_y += view * dot(up, mesh.step_y) / closing;
    return mesh;
}

// With RAY_STEP, a pixel whose mesh misses the ground is evaluated again where its ray really meets
// it. Whatever miss is left, `frame/reconstruct.frag` makes up for.
Site site_of(Surface mesh) {
#if RAY_STEP
    Site site;
    float strength;
    int evaluation = 0;
    do {
        site = site_on(mesh);
        if (evaluation > 0) break;  // one step is enough
        strength = smoothstep(WORTH_A_STEP, 2.0 * WORTH_A_STEP, abs(miss_of(site)));
        mesh = stepped(site, strength);
    } while (++evaluation < 2 && strength > 0.0);
    return site;
#else
    return site_on(mesh);
#endif
}

// Seen along the normal, a steep surface's slopes vary less than its height's gradient does: by
// this power of the normal's rise, which is 2 across the slope and 4 along it. Tuned.
const float STEEP_POWER = 3.0;

Facets seen_facets(Site site) {
    vec2 slope = site.relief.slope + site.lean;
    vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));
    return Facets(normal, site.relief.variance * pow(normal.y, STEEP_POWER));
}
