// A tree's cards as seen from afar, for its impostor.

#include "forest/card.glsl"

uniform vec3 to_eye;
uniform float picture_span, texel_size;  // in the tree's heights

out vec4 light;  // from the left, the right and above; and the opacity

void main() {
    vec4 entry = list_texel(card_list, quad_index());
    Card card = card_at(int(entry.y), int(entry.x));
    vec4 spread = spread_card(card, card.axis, -to_eye, texel_size);
    vec3 point = card.center + quad_corner().x * card.axis + spread.xyz - vec3(0.0, 0.5, 0.0);
    vec3 up = vec3(0.0, to_eye.z, -to_eye.y);
    gl_Position = vec4(2.0 * vec2(point.x, dot(point, up)) / picture_span, 0.0, 1.0);
    light = spread.w * vec4(card_tone(card) * vec3(card.sides.yx, card.top), 1.0);
}
