// A checkerboard with no filter. Each pixel takes the colour of the one square under its centre.

uniform float size = 0.5;  // 0.02..10  Side of a square, in metres
uniform vec3 dark = vec3(0.03);  // color
uniform vec3 light = vec3(0.9);  // color

vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    vec2 square = floor(p / size);
    return mix(dark, light, mod(square.x + square.y, 2.0));
}
