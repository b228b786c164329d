// What a heightmap's own look makes of the ground's cover.

#include "ground/site.glsl"
#include "material/cover.glsl"

Cover map_look(Cover natural, Site site) { return natural; }
