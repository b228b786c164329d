// A tuft: a picture of blades that leans its own way, and turns about its stem to face the eye.

#include "underfoot/item.glsl"

out vec3 tuft_place;
out float ahead;
flat out vec3 albedo, sun_color, sky_color;
flat out vec2 opacity_and_size;

const float PICTURES = 4.0;  // as in terrainview/render/forest/scatter.py
const vec2 ROOT_AND_TIP = vec2(0.13, 0.87);  // along a picture
const float NARROWEST = 2.0;  // pixels from its middle, below which a tuft is drawn larger and fainter
// By eye: how far it leans; its width; its tint; and the light on blades, and through them.
const float LEAN = 0.45, WIDTH = 1.25;
const vec3 OWN_TINT = vec3(0.55, 0.35, 0.2), THROUGH_BLADE = vec3(0.32, 0.35, 0.12);
const float SUN_ON_BLADES = 0.33, SKY_ON_BLADES = 1.15, SUN_ON_SLOPE = 0.5;

void main() {
    Item item = item_at(quad_index());
    vec2 corner = quad_corner(), lean = LEAN * vec2(cos(TAU * item.chances.x), sin(TAU * item.chances.x));
    vec3 stem = item.size * normalize(vec3(lean.x, 1.0, lean.y)) / (ROOT_AND_TIP.y - ROOT_AND_TIP.x);
    vec3 middle = item.foot + (0.5 - ROOT_AND_TIP.x) * stem, view = normalize(middle);
    vec3 side = normalize(cross(stem, view) + 1e-9), up = cross(view, side);
    // Seen from above, a tuft still spreads.
    vec2 halves = 0.5 * vec2(max(dot(stem, up), 0.7 * item.size), WIDTH * item.size);
    vec2 drawn = max(halves, NARROWEST * pixel_width(middle));
    vec3 position = middle + corner.x * drawn.x * up + corner.y * drawn.y * side;
    gl_Position = placed(item, position);
    ahead = gl_Position.w;
    tuft_place = vec3(0.5 + 0.5 * corner, floor(PICTURES * item.chances.y));

    opacity_and_size = vec2(item.opacity * halves.x * halves.y / (drawn.x * drawn.y + 1e-12), item.size);
    albedo = item.albedo * (1.0 + OWN_TINT * (item.chances.z - 0.5));
    float against = square(0.5 + 0.5 * dot(view, sun_direction));
    float level = dot(normalize(vec3(-item.slope.x, 1.0, -item.slope.y)), sun_direction);
    sun_color = item.shade.sun * sun_light * smoothstep(-0.1, 0.1, level)
        * (SUN_ON_BLADES * (1.3 - against) + against * THROUGH_BLADE + SUN_ON_SLOPE * max(level, 0.0));
    sky_color = SKY_ON_BLADES * item.shade.sky * ambient_light;
}
