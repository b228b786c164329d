// The colour of foliage and the light on it, which cards, impostors and the canopy all share.
//
// A tree's neighbours count as a random scatter of crowns, as in Bruneton and Neyret's "Real-time
// Realistic Rendering and Lighting of Forests" (2012). A point's `depth` is the share of a crown's
// area that lies above it.

#include "forest/constants.glsl"
#include "forest/stand.glsl"
#include "light/facets.glsl"
#include "sky/air.glsl"

uniform vec3 needle_color, leaf_color;
uniform float autumn;
uniform float tree_reach;
uniform vec4 crown_areas;  // of a conifer of unit height from the side and from above; of a broadleaf

const float CANOPY_FROM = 0.7;  // of `tree_reach`: where single trees begin to give way
const float FLATTEST = 0.06;  // of a ray's climbs: no hillside is even enough to be grazed for longer
const float MEAN_SQUARE_SIZE =
    (TREE_SIZES.x * TREE_SIZES.x + TREE_SIZES.x * TREE_SIZES.y + TREE_SIZES.y * TREE_SIZES.y) / 3.0
    * (1.0 - YOUNG + YOUNG * (1.0 + SAPLING + SAPLING * SAPLING) / 3.0);
// By eye: how a tree's colour varies with its own tone and its stand's; leaves as they turn; light
// that has passed through a leaf; and bark.
const vec3 OWN_TINT = vec3(0.8, 0.55, 0.25), STAND_TINT = vec3(0.4, 0.26, 0.0);
const vec3 YELLOW = vec3(0.34, 0.22, 0.025), RUST = vec3(0.25, 0.08, 0.02);
const float TURNING = 0.4;  // of the season, that one tree takes to turn
const vec3 THROUGH_LEAF = vec3(1.15, 1.1, 0.45), BARK = vec3(0.115, 0.098, 0.08);

// The share of the forest that is drawn as a canopy, and not as single trees.
float canopy_share(float range) { return smoothstep(CANOPY_FROM * tree_reach, tree_reach, range); }

// Of `saturate`, from zero.
float ramp_integral(float x) { return 0.5 * square(saturate(x)) + max(x - 1.0, 0.0); }

// `spread` is zero for one tree, and one for the mean of many, whose `own_tone` is one half.
vec3 foliage_albedo(float broadleaf, float stand_tone, float own_tone, float spread) {
    float season = autumn * (1.0 + TURNING + (1.0 - autumn) * stand_tone) / TURNING;
    float mean = TURNING * (ramp_integral(season) - ramp_integral(season - 1.0 / TURNING));
    float turned = mix(saturate(season - fract(3.0 * own_tone) / TURNING), mean, spread);
    vec3 leaves = mix(leaf_color, mix(YELLOW, RUST, mix(fract(7.0 * own_tone), 0.5, spread)), turned);
    vec3 tint = 1.0 + OWN_TINT * (own_tone - 0.5) + STAND_TINT * stand_tone;
    return mix(needle_color, leaves, broadleaf) * tint;
}

// Conifers' and broadleaves' crown area over each unit of ground, as seen along `way`.
vec2 crowns_along(Stand stand, vec3 way) {
    float rise = way.y * way.y;
    vec2 areas = sqrt(mix(crown_areas.xz * crown_areas.xz, crown_areas.yw * crown_areas.yw, rise));
    vec2 shares = vec2(
        1.0 - stand.broadleaf, stand.broadleaf * BROADLEAF_DENSITY * square(BROADLEAF_SIZE));
    return stand.density * square(stand.vigour / TREE_SPACING) * MEAN_SQUARE_SIZE * shares * areas;
}

// Metres that a ray gains over sloping ground for each that it travels.
float climb(vec3 way, vec2 slope) { return way.y - dot(slope, way.xz); }

// The mean number of crowns that a ray from the ground passes through.
float optical_depth(Stand stand, vec3 way, vec2 slope) {
    vec2 crowns = crowns_along(stand, way);
    return (crowns.x + crowns.y) / max(climb(way, slope), FLATTEST);
}

// Optical depths of the whole stand for the sun and for the sky. Looking with the sun, one sees
// what it lights: the hot spot.
vec2 stand_shading(Stand stand, vec2 slope, vec3 view) {
    const vec3 MEAN_SKY = vec3(0.6, 0.8, 0.0);
    float hot = square(square(saturate(-dot(view, sun_direction))));
    return vec2(
        optical_depth(stand, sun_direction, slope) * (1.0 - 0.7 * hot * hot),
        optical_depth(stand, MEAN_SKY, vec2(0.0)));
}

// The shares of the sun and the sky that get past the neighbours, given what passes straight.
vec2 with_scattered(vec2 straight) {
    return mix(straight, vec2(1.0), vec2(SCATTERED_SUN, SCATTERED_SKY));
}

// Inside a wood, an eye opens up to the gloom. So near it, what the trees took of the sky's light is
// given back so many times over. By eye, like the ranges over which that fades, in tree heights.
const float GLOOM_LIFT = 2.6;
const vec2 GLOOM_RANGES = vec2(0.3, 2.6);

float gloom_lift(float open_sky, float range) {
    return GLOOM_LIFT * (1.0 - open_sky) * falloff(GLOOM_RANGES * tree_height, range);
}

// The sun's light on leaves that face every way: those seen against it glow.
vec3 sun_on_leaves(vec3 view, float broadleaf) {
    float against = dot(view, sun_direction);
    float through = mix(0.12, 0.4, broadleaf) * square(0.5 + 0.5 * against);
    return sun_light * (0.72 - 0.2 * against + through * THROUGH_LEAF);
}

// The sky's light on leaves. Much of it has been scattered by others, and is no longer blue.
vec3 sky_on_leaves() {
    const vec3 SCATTERED = vec3(0.55, 0.42, 0.1);  // of the sky's green; by eye
    return ambient_light + SCATTERED * ambient_light.g;
}

// How much of the sun counts as coming from above, and not from a side.
float sun_overhead() { return smoothstep(0.25, 1.0, sun_direction.y); }

// Weights of a texel's light from the left, the right and above, and of its coverage, that give the
// sun's. What faces the eye is mostly open to a sun behind the eye, and hidden from one ahead.
vec4 sun_weights(vec2 to_eye, float steepness) {
    const vec4 FROM_BEHIND = vec4(0.25, 0.25, 0.0, 0.5 / LIGHT_SCALE);
    const vec4 FROM_AHEAD = vec4(0.17, 0.17, 0.08, 0.0), FROM_AROUND = vec4(0.5, 0.5, 0.0, 0.0);
    float right = dot(sun_heading, vec2(to_eye.y, -to_eye.x)), behind = dot(sun_heading, to_eye);
    vec4 sides = right * right * (right > 0.0 ? vec4(0, 1, 0, 0) : vec4(1, 0, 0, 0));
    sides += behind * behind * (behind > 0.0 ? FROM_BEHIND : FROM_AHEAD);
    sides = mix(sides, FROM_AROUND, steepness * steepness);
    return LIGHT_SCALE * mix(sides, vec4(0, 0, 1, 0), sun_overhead());
}

// The same for the sky.
const vec4 SKY_WEIGHTS = LIGHT_SCALE * vec4(0.26, 0.26, 0.26, 0.06);
