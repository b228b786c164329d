// A tuft's pixel: its picture holds the blades' light, dryness and coverage.

#include "frame/modes.glsl"
#include "underfoot/pixel.glsl"

uniform sampler2DArray tufts;

in vec3 tuft_place;
in float ahead;
flat in vec3 albedo, sun_color, sky_color;
flat in vec2 opacity_and_size;

out vec4 picture;

const vec3 DRY_BLADE = vec3(1.6, 1.2, 1.4);  // beside a green one; by eye

void main() {
    vec4 texel = texture(tufts, tuft_place, mip_bias(0.0));
    vec3 means = texel.rgb / (texel.a + 1e-4);
    vec3 light = 2.0 * (means.r * sky_color + means.b * sun_past_trees() * sun_color);
    float coverage = texel.a * opacity_and_size.x * before_ground(ahead, 0.6 * opacity_and_size.y);
    picture = viewed_item(albedo * mix(vec3(1.0), DRY_BLADE, means.g), light, ahead, coverage);
}
