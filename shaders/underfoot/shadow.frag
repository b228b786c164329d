// The share of the ground's light that is left, by which the picture is multiplied.

#include "underfoot/pixel.glsl"

in vec4 places;
in float ahead;
flat in vec3 sun_color, sky_color;
flat in vec4 strengths;

out vec4 picture;

const vec2 SAME_GROUND = vec2(0.6, 0.85);  // its distance over the pixel's, from which it is not a drop

void main() {
    vec2 hidden = strengths.xy * vec2(
        falloff(1.0 + vec2(-1.0, 1.0) * strengths.z, length(places.xy)),
        falloff(vec2(0.4, 1.0), length(places.zw)));
    float agreement = ahead * inverse_depth_at(gl_FragCoord.xy);
    hidden *= before_ground(ahead, strengths.w) * smoothstep(SAME_GROUND.x, SAME_GROUND.y, agreement);
    vec3 sun = sun_past_trees() * sun_color;
    picture = vec4(1.0 - (hidden.x * sun + hidden.y * sky_color) / (sun + sky_color + 1e-6), 1.0);
}
