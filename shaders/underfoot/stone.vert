// A quad around a stone, and the rays through it in the stone's own space, where it fits a unit ball.

#include "underfoot/item.glsl"

out vec3 way;  // from the eye to the quad
flat out vec3 eye, sun, up;  // `sun` and `up` are to be dotted with gradients
flat out vec3 stretch;  // turns a gradient there into one in metres
flat out vec4 albedo;  // and the opacity
flat out vec3 sun_color, sky_color;
flat out vec2 key_and_pixel;

const float LIFT = 0.15;  // of its half-height, that its middle lies above the ground; by eye
const float SHARPEST = 1.2;  // pixels of radius, below which a stone is drawn larger and fainter

void main() {
    Item item = item_at(quad_index());
    float pixel = pixel_width(item.foot), swell = max(SHARPEST * pixel / (0.3 * item.size + 1e-9), 1.0);
    vec3 radii = max(item.size, 1e-6) * swell * stone_shape(item);
    vec3 normal = normalize(vec3(-item.slope.x, 1.0, -item.slope.y));
    float angle = TAU * item.chances.x;
    vec3 long_way = normalize(cross(normal, vec3(cos(angle), 0.0, sin(angle))));
    mat3 axes = mat3(long_way, normal, cross(long_way, normal));
    vec3 middle = item.foot + LIFT * radii.y * normal, view = normalize(middle);

    vec3 right = normalize(cross(view, normal) + 1e-9), above = cross(right, view);
    float widening = inversesqrt(max(1.0 - square(radii.x) / dot(middle, middle), 0.05));
    vec2 reach = widening * vec2(length(radii * (right * axes)), length(radii * (above * axes)));
    vec2 corner = quad_corner() * (1.1 * reach + pixel);
    vec3 position = middle + corner.x * right + corner.y * above;
    gl_Position = placed(item, position);
    way = position * axes / radii;
    eye = -middle * axes / radii;
    sun = sun_direction * axes;
    up = vec3(0.0, 1.0, 0.0) * axes;
    stretch = 1.0 / radii;

    float tone = fract(7.0 * item.chances.y);
    albedo = vec4(item.albedo * mix(0.72, 1.25, tone), min(3.0 * item.opacity, 1.0) / square(swell));
    sun_color = item.shade.sun * sun_light;
    sky_color = item.shade.sky * ambient_light;
    key_and_pixel = vec2(floor(256.0 * item.chances.z) + 256.0 * floor(256.0 * item.chances.y), pixel / radii.z);
}
