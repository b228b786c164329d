// The domain warp: twin of `warped` in terrainview/fractal/landforms.py.

#include "frame/filter.glsl"
#include "lib/noise.glsl"

uniform vec4 warp_origins;  // the eye's place in the cells of the two noises
uniform uvec2 warp_keys;
uniform float warp_strength, warp_wavelength;

// Where a point of the plane moves to, and the Jacobian of that.
vec2 warped(vec2 offset, out mat2 jacobian) {
#if WARP
    vec2 cells = offset / warp_wavelength;
    vec3 east = warp_strength * gradient_noise(cells + warp_origins.xy, warp_keys.x);
    vec3 south = warp_strength * gradient_noise(cells + warp_origins.zw, warp_keys.y);
    jacobian = mat2(1.0 + east.y, south.y, east.z, 1.0 + south.z);
    return offset + warp_wavelength * vec2(east.x, south.x);
#else
    jacobian = mat2(1.0);
    return offset;
#endif
}

Footprint warped_footprint(Footprint footprint, mat2 jacobian) {
#if WARP
    return footprint_of(jacobian * footprint.x, jacobian * footprint.y, footprint.width);
#else
    return footprint;
#endif
}
