// Public: users' patterns include this. docs/pattern-reference.md describes it.

#include "lib/ellipse.glsl"

// The ellipse that a round pixel covers: its long axis as a unit vector, and both diameters.
Ellipse footprint_ellipse(vec2 dpdx, vec2 dpdy) { return ellipse_of(dpdx, dpdy); }
