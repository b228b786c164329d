// A near tree, card by card.

#include "forest/card.glsl"
#include "forest/tree.glsl"
#include "frame/modes.glsl"

uniform sampler2D card_trees;

out vec3 sun_color, sky_color;
flat out vec3 albedo;
out vec3 range_and_opacity;

const vec2 CLEARING = vec2(0.8, 2.0);  // metres from the eye within which sprigs fade, to show the way

void main() {
    int entry = int(list_texel(card_list, quad_index() >> 2)[quad_index() & 3]);
    int each = textureSize(cards, 0).x / 4, owner = entry / each;
    Tree tree = tree_from(list_texel(card_trees, 2 * owner), list_texel(card_trees, 2 * owner + 1));
    Card card = card_at(int(tree.model), entry - each * owner);
    vec2 heading = vec2(cos(TAU * tree.chance), sin(TAU * tree.chance));
    vec3 center = card.center, axis = card.axis;
    center.xz = tree.width * turn(heading, center.xz);
    axis.xz = tree.width * turn(heading, axis.xz);
    center = tree.foot + tree.height * center;
    vec3 end = center + quad_corner().x * tree.height * axis, view = normalize(center);
    float ahead = max((view_projection * vec4(end, 1.0)).w, 0.0);
    float pixel = filtering * pixel_size * ahead / tree.height;
    vec4 spread = spread_card(card, axis, view, pixel);
    vec3 position = end + tree.height * spread.xyz;
    gl_Position = projected_point(position, 0.01 * tree.height);

    bool wood = card.sprig == BARK_SPRIG;
    float far_off = length(middle_of(tree)) / (card_reach * tree.height);
    float range = length(position) / tree_height;
    float opacity = spread.w * square(falloff(CARDS_TO_IMPOSTOR.yz, far_off));
    opacity *= wood ? 1.0 : 1.0 - falloff(CLEARING, length(center));
    range_and_opacity = vec3(range, 1.0 / max(range, 1e-3), opacity);

    float share = (end.y - tree.foot.y) / tree.height;
    float depth = min(square((1.0 - share) / tree.crown), 1.0);
    vec2 open = with_scattered(exp(-depth * stand_shading(tree.stand, tree.slope, view)));
    open.y += gloom_lift(open.y, length(end));
    open *= shade_of(tree, end) * card_tone(card);
    vec2 sun = unturn(heading, sun_heading);
    vec4 facing = max(vec4(sun.x, -sun.x, sun.y, -sun.y), 0.0);
    float sunlit = mix(dot(facing * facing, card.sides), card.top, sun_overhead());
    float round_side = dot(normalize(normalize(spread.xyz) - 0.6 * view), sun_direction);
    sun_color = open.x * sunlit
        * (wood ? 2.0 * sun_light * max(round_side, 0.0) : sun_on_leaves(view, tree.broadleaf));
    vec4 from_sky = vec4(vec2(dot(card.sides, vec4(0.25))), card.top, LIGHT_SCALE);
    sky_color = open.y * dot(from_sky, SKY_WEIGHTS) / LIGHT_SCALE * sky_on_leaves();
    albedo = albedo_of(tree);
}
