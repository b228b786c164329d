// How much of a pixel's colour comes from detail that filtering cannot remove ahead of time.

#include "frame/sample_code.glsl"
#include "ground/site.glsl"
#include "material/cover.glsl"

// Softness for each unit of deviation of creased slopes, and of mixing between materials. Tuned.
const float CREASE_SOFTNESS = 7.0, BORDER_SOFTNESS = 2.0;
const float NEAR_BORDERS = 0.5;  // metres a pixel; nearer, a border is wide enough to be resolved

// The alpha that `frame/reconstruct.frag` reads.
float reconstruction_code(Site site, Cover cover) {
    const bool CREASED = EROSION != 0 || TERRACES != 0 || DUNES != 0 || BASIS == FOLDED;
    float softness = CREASED ? CREASE_SOFTNESS * sqrt(site.relief.broad_variance) : 0.0;
    softness += BORDER_SOFTNESS * (1.0 - dot(cover.weights, cover.weights)) * saturate(
        site.mesh.span / NEAR_BORDERS);
    bool dry = site.relief.height > floor_altitude - site.altitude_blur;
    bool softened = dry && TERRAIN_FILTER == ANISOTROPIC;
    return sample_code(miss_of(site), softened ? saturate(softness) : 0.0);
}
