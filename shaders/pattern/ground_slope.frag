// The slope of uneven ground in each pixel, to which a user's surface adds its own.

#include "ground/site.glsl"

out vec4 result;

void main() {
    Surface surface = pixel_surface();
    result = vec4(surface.sky ? vec2(0.0) : site_of(surface).relief.slope, 0.0, 1.0);
}
