// A card: a sprig or a piece of wood that turns about its axis to face the eye. Lengths are in its
// tree's heights. terrainview/render/forest/models.py makes the table.

#include "forest/quads.glsl"

uniform sampler2D cards, card_list;

out vec3 sprig_place;
out vec3 across;  // from the axis: this point, the wood's edge, and the filter's half-width

const float BARK_SPRIG = 2.0;
const vec2 SPRIG_WIDTHS = vec2(0.62, 0.76);  // the shares of their pictures that needles and leaves fill
const float NARROWEST = 2.2;  // pixels from its middle, below which a sprig is drawn larger and fainter
const float BOX_FILTER = 0.85;  // pixels of half-width: a box with the variance of the Gaussian

struct Card {
    vec3 center, axis;  // the axis reaches to one end
    float sprig, width, taper, tone;
    float top;  // the light that reaches it from above
    vec4 sides;  // and from +x, -x, +z and -z
};

Card card_at(int model, int index) {
    vec4 rows[4];
    for (int i = 0; i < 4; i++) rows[i] = texelFetch(cards, ivec2(4 * index + i, model), 0);
    return Card(
        rows[0].xyz, rows[1].xyz, rows[0].w, rows[1].w, rows[2].x, rows[2].y, rows[2].z, rows[3]);
}

// The way from the axis's end to this vertex, and the opacity. `pixel` is zero without a filter.
vec4 spread_card(Card card, vec3 axis, vec3 view, float pixel) {
    vec2 corner = quad_corner();
    bool wood = card.sprig == BARK_SPRIG;
    float crop = wood ? 1.0 : card.sprig == 0.0 ? SPRIG_WIDTHS.x : SPRIG_WIDTHS.y;
    float width = card.width * (corner.x > 0.0 ? card.taper : 1.0);
    crop = min(crop + BOX_FILTER * pixel / width, 1.0);
    float blur = BOX_FILTER * pixel + 1e-7, drawn = wood ? width + blur : max(width, NARROWEST * pixel);
    sprig_place = vec3(0.5 + 0.5 * corner * vec2(1.0, crop), card.sprig);
    if (wood) sprig_place.y = 0.5 + 0.22 * corner.y;
    across = wood ? vec3(corner.y * drawn, width, blur) : vec3(0.0, 1.0, 1.0);
    vec3 side = normalize(cross(axis, view) + 1e-9);
    float seen = length(cross(axis, view)), longer = wood ? 0.0 : max(NARROWEST * pixel - seen, 0.0);
    vec3 way = corner.y * crop * drawn * side + corner.x * longer * cross(view, side);
    return vec4(way, wood ? 1.0 : width * seen / (drawn * (seen + longer) + 1e-12));
}

// A sprig is darker towards its stalk, where others hang over it.
float card_tone(Card card) {
    return card.tone * (card.sprig == BARK_SPRIG ? 1.0 : 1.0 + 0.3 * quad_corner().x);
}
