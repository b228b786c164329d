// A stone's or a tuft's shadow, on the plane of the ground: an ellipse away from the sun, and a disc
// around its foot where the sky is hidden.

#include "underfoot/item.glsl"

out vec4 places;  // in the ellipse and in the disc, each of radius one
out float ahead;
flat out vec3 sun_color, sky_color;  // on the ground
flat out vec4 strengths;  // of the two; the softness of the ellipse's edge; metres of slack

// By eye: the longest shadow, in heights; the disc's radius, in the item's; and how much of the sun
// and the sky a stone hides, and a tuft.
const float LONGEST = 5.0, DISC = 1.7;
const vec2 STONE_HIDES = vec2(0.94, 0.7), TUFT_HIDES = vec2(0.5, 0.22);

void main() {
    Item item = item_at(quad_index());
    bool stone = quad_index() < stone_count;
    vec3 shape = stone ? stone_shape(item) : vec3(0.33, 0.75, 0.33);
    float radius = 0.37 * item.size * (shape.x + shape.z), height = 1.0 * item.size * shape.y;
    vec3 normal = normalize(vec3(-item.slope.x, 1.0, -item.slope.y));
    float level = dot(normal, sun_direction);
    float run = height * min(length(sun_direction.xz) * normal.y / max(level, 1e-3), LONGEST);

    // Along the shadow and across it. What is thinner than the filter is drawn wider and fainter.
    vec2 halves = vec2(0.5 * (radius + length(vec2(radius, run))), radius);
    float center = halves.x - 0.8 * radius, pixel = pixel_width(item.foot);
    float facing = max(-dot(normal, normalize(item.foot)), 0.05);
    vec2 ahead_way = normalize(item.foot.xz + 1e-6), turned = unturn(sun_heading, ahead_way);
    vec2 blur = 0.9 * pixel * sqrt(1.0 + turned * turned / square(facing));
    vec2 ellipse = sqrt(halves * halves + blur * blur), disc = sqrt(square(DISC * radius) + blur * blur);
    vec2 corner = quad_corner(), point = vec2(
        corner.x > 0.0 ? max(center + 1.4 * ellipse.x, disc.x) : min(center - 1.4 * ellipse.x, -disc.x),
        corner.y * max(1.4 * ellipse.y, disc.y));
    vec2 offset = turn(-sun_heading, point);
    gl_Position = placed(item, item.foot + vec3(offset.x, dot(offset, item.slope), offset.y));
    ahead = gl_Position.w;
    places = vec4((point - vec2(center, 0.0)) / ellipse, point / disc);

    vec2 kept = vec2(halves.x * halves.y / (ellipse.x * ellipse.y), square(DISC * radius) / (disc.x * disc.y));
    float softness = stone ? clamp(length(blur / ellipse), 0.1, 0.4) : 0.4;
    strengths = vec4(item.opacity * kept * (stone ? STONE_HIDES : TUFT_HIDES), softness, radius + run);
    sun_color = item.shade.sun * max(level, 0.0) * sun_light;
    sky_color = item.shade.sky * ambient_light;
}
