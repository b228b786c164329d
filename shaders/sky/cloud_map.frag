// Bakes the clouds around the map's centre.

#include "sky/cloud_layer.glsl"

uniform float map_width, map_texel;  // metres

in vec2 screen;
out vec2 result;

void main() {
    const float BLUR = 1.5;  // texels: enough that bilinear reads show no grid
    float blur = BLUR * map_texel;
    vec2 density = cloud_density((screen - 0.5) * map_width, Ellipse(vec2(1.0, 0.0), blur, blur));
    result = vec2(cloud_opacity(density), density.x);
}
