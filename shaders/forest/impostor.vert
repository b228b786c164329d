// A tree as one quad that faces the eye.

#include "forest/impostor.glsl"
#include "forest/tree.glsl"
#include "frame/modes.glsl"

uniform float crest_reach;

out vec4 places;  // in the two views that are blended
out vec2 from_apex;  // in widths of the crown
flat out vec4 views;  // the first's layer, the second's share, the mip level, and the opacity
flat out vec4 sun_mix;
flat out vec3 sun_color, sky_color;
flat out vec4 trunk;  // its tint less one, and the crowns below the apex from which it shows
flat out vec4 shading;  // optical depths for sun and sky; the crown's reach below and above its apex
flat out vec4 range_and_side;  // for the layer; and the way to the sun, seen from above

const float VIEW_BLEND = 0.3;  // of the way between two views, over which they are blended
const float MARGIN = 0.75;  // pixels around a tree, which hold nearly all that the filter spreads
const vec2 TRUNK_HIDDEN = vec2(0.55, 0.8);  // sines of the elevation from which a crown hides it
// In a wood, a tree's lower part is left out where so many crowns stand before it, beyond so many
// of its heights from the eye. The wood's floor is as dark. No ray counts as flatter than this.
const float HIDING_CROWNS = 3.0, WHOLE_WITHIN = 7.0, FLATTEST_VIEW = 0.16;
// From above, the texels cannot say which side is sunny, and a gradient does. By eye: its strength,
// and the sine of the elevation from which it also runs up the picture.
const float ROUNDNESS = 1.3, FROM_ABOVE = 0.86;
const vec2 CREST = vec2(0.06, 0.11);  // climbs of the ray between which a tree leaves a crest
// The trees that would hide a crest tree's dark foot are only canopy, so it has less shade, and
// sinks by this share of its height, which leaves no sky between the trunks. By eye.
const float CREST_SHADE = 0.3, CREST_SINKING = 0.12;
const float LEAD = 0.012;  // of the distance, by which the mesh may be nearer than the ground

void main() {
    Tree tree = tree_at(quad_index());
#if STREAMED
    gl_Position = NOWHERE;
    if (tree.height <= 0.0) return;
#endif
    vec3 middle = middle_of(tree);
    float range = length(middle);
    vec3 view = middle / range;
    float crest = falloff(CREST, abs(climb(tree.foot, tree.slope)) / length(tree.foot.xz + 1e-3));
    middle.y -= CREST_SINKING * tree.height * canopy_share(range) * tree.stand.density;
    vec2 to_eye = normalize(vec2(1e-6, 0.0) - view.xz), elevation = vec2(length(view.xz), -view.y);
    vec3 right = vec3(to_eye.y, 0.0, -to_eye.x), up = cross(right, view);

    // A tree too small for the coarsest level is drawn larger and fainter.
    float ahead = max((view_projection * vec4(middle, 1.0)).w, 0.3 * range);
    float pixel = filtering * pixel_size * ahead / tree.height;
    float level = log2(max(pixel * TREE_TEXELS, 1.0));
    float swell = exp2(max(level - COARSEST_LEVEL, 0.0));
    vec2 point = outline_corner(quad_corner(), elevation, tree.radius, tree.broadleaf);
    vec2 crowns = crowns_along(tree.stand, view);
    float seen = HIDING_CROWNS * max(climb(-view, tree.slope), FLATTEST_VIEW) / (crowns.x + crowns.y + 1e-6);
    float kept = min(tree.crown * sqrt(seen) + square(WHOLE_WITHIN * tree.height / range), 1.0);
    kept = mix(kept, 1.0, max(canopy_share(range), crest));
    point = mix(outline_corner(vec2(quad_corner().x, 1.0), elevation, tree.radius, tree.broadleaf), point, kept);
    point += quad_corner() * MARGIN * pixel / swell;
    vec2 stretch = vec2(tree.width, mix(1.0, tree.width, square(elevation.y)));
    vec2 metres = tree.height * swell * stretch * point;
    float lead = (tree.radius + 0.5 * abs(elevation.y)) * tree.height + LEAD * range;
    gl_Position = projected_point(middle + metres.x * right + metres.y * up, lead);

    // The view from above keeps its turn in the world, so that a tree does not spin underneath.
    float number = min(view_number(elevation.y), VIEWS - 1.001), first = floor(number);
    float turn_at = mix(0.5 * VIEW_BLEND, 1.0 - 0.5 * VIEW_BLEND, fract(5.0 * tree.chance));
    float second = saturate((number - first - turn_at) / VIEW_BLEND + 0.5);
    float hand = tree.chance < 0.5 ? 1.0 : -1.0;
    vec2 heading = vec2(cos(TAU * tree.chance), sin(TAU * tree.chance));
    vec2 own = vec2(hand * point.x, point.y), fixed_turn = turn(heading, unturn(to_eye, point));
    places = vec4(impostor_place(own), impostor_place(first == VIEWS - 2.0 ? fixed_turn : own));

    float opacity = smoothstep(CARDS_TO_IMPOSTOR.x, CARDS_TO_IMPOSTOR.y, range / (card_reach * tree.height));
    crest *= falloff(vec2(CANOPY_FROM, 1.0) * crest_reach, range);
    opacity *= max(1.0 - canopy_share(range), crest) / square(swell);
    views = vec4(tree.model * VIEWS + first, second, min(level, COARSEST_LEVEL), opacity);
    if (opacity <= 0.0 || behind_ground(tree, 0.0)) gl_Position = NOWHERE;

    float steepness = square(saturate(elevation.y));
    sun_mix = sun_weights(to_eye, steepness);
    sun_mix.xy = hand > 0.0 ? sun_mix.xy : sun_mix.yx;
    vec2 shade = shade_of(tree, middle + vec3(0.0, 0.2 * tree.height, 0.0));
    vec3 albedo = albedo_of(tree);
    sun_color = albedo * shade.x * sun_on_leaves(view, tree.broadleaf);
    sky_color = VIEW == VIEW_ALBEDO ? albedo : albedo * shade.y * sky_on_leaves();

    float sideways = max(elevation.y, 0.0), apex = mix(0.5, 0.4, tree.broadleaf * sideways);
    trunk.w = mix(0.92, 0.68, tree.broadleaf);
    trunk.rgb = (BARK / (albedo + 1e-3) - 1.0) * falloff(TRUNK_HIDDEN, sideways);
    float below = tree.crown * elevation.x / (0.8 * tree.radius) + sideways;
    from_apex = (point - vec2(0.0, apex * elevation.x)) / (0.8 * tree.radius);
    from_apex.x *= sideways;
    vec2 depths = stand_shading(tree.stand, tree.slope, view) * mix(1.0, CREST_SHADE, canopy_share(range));
    shading = vec4(depths, 1.0 / below, 1.0 / (sideways + 0.3));
    vec2 sun_side = vec2(dot(sun_direction, right), dot(sun_direction, up));
    float nearest = (range - 0.3 * lead) / tree_height;
    sun_side *= ROUNDNESS * vec2(steepness * steepness, smoothstep(FROM_ABOVE, 1.0, sideways));
    range_and_side = vec4(nearest, 1.0 / nearest, sun_side);
}
