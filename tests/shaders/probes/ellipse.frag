#include "lib/ellipse.glsl"
#include "probes/probe.glsl"

void main() {
    Ellipse ellipse = ellipse_of(given().xy, given().zw);
    result = vec4(ellipse.axis, ellipse.major, ellipse.minor);
}
