// The share of the sun that one tree hides from the ground in a pixel: its picture, seen from the sun.

#include "forest/impostor.glsl"
#include "frame/inverse_depth.glsl"
#include "frame/modes.glsl"
#include "lib/math.glsl"

uniform sampler2DArray impostors;
uniform vec3 mask_frame;  // pixels to a texel, and the window's corner in pixels

flat in vec4 to_x, to_y, to_sun;
flat in float layer;

out vec4 result;

const vec2 SHADOW_END = vec2(2.6, 3.4);  // the tree's heights behind it over which its shadow fades
const float SHARPER = -1.0;  // mip levels: on the ground a footprint is seldom round

void main() {
    vec2 pixel = floor(gl_FragCoord.xy) * mask_frame.x - mask_frame.yz + 0.5;
    vec4 position = vec4(ray_through(pixel) / max(inverse_depth_at(pixel), 1e-9), 1.0);
    vec3 place = vec3(impostor_place(vec2(dot(position, to_x), dot(position, to_y))), layer);
    float hidden = texture(impostors, place, mip_bias(SHARPER)).a;
    float behind = -dot(position, to_sun);
    result = vec4(hidden * step(-0.6, behind) * falloff(SHADOW_END, behind));
}
