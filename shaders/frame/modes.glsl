// The filter modes. A shader that only asks whether it filters includes this and not filter.glsl,
// and reads the uniform. One program then serves every mode.

#define OFF 0
#define ISOTROPIC 2  // and `distance`, which differs only by a uniform
#define ANISOTROPIC 3
#define GRID 4  // not a pixel but the spacing of a mesh or a map

uniform float filtering;  // zero if TERRAIN_FILTER is OFF, and else one

// A bias for `texture`, which without a filter reaches the finest mip level from any other.
float mip_bias(float filtered) { return filtering > 0.0 ? filtered : -14.0; }
