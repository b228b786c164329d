// The inverse depth of near trees, where they cover most of a pixel.

#include "frame/camera.glsl"

uniform sampler2D tree_depth;
uniform float tree_height, stamp_reach;

out float inverse_depth;

void main() {
    vec2 pixel = floor(gl_FragCoord.xy / vec2(1.0, float(ROWS)));
    vec4 layer = textureLod(tree_depth, (pixel + 0.5) * pixel_step, 0.0);
    float near = length(ray_through(pixel + 0.5)) * layer.y / (tree_height * layer.a + 1e-9);
    inverse_depth = layer.a > 0.5 && layer.y * stamp_reach > layer.a * tree_height ? near : 0.0;
}
