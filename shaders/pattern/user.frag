// A user's pattern, in a pass of its own: it compiles in a moment, and its cost can be timed.
// A surface is also lit here, since each tap has a highlight of its own.

#define LIT (HAS_SURFACE && !MAP)

#include "pattern/places.glsl"
#if LIT
#include "lib/tone.glsl"
#include "pattern/reflection.glsl"
#endif
#if DERIVATIVES
#include "pattern/derivatives.glsl"
#endif
#if WITH_TEXTURE
#include "pattern/texture.glsl"
#endif
#if WITH_HLSL
#include "pattern/hlsl.glsl"
#endif
#if WITH_NOISE
#include "terrainview/noise.glsl"
#endif
#if WITH_COSINE
#include "terrainview/cosine.glsl"
#endif
#if WITH_FOOTPRINT
#include "terrainview/footprint.glsl"
#endif

uniform vec2 eye_place;  // metres east and south of the origin
uniform int tap_count;
uniform float tap_size;  // of the footprint that each call is told of, as a share of the whole
uniform float texture_size;  // the same for the footprint that textures are filtered over

layout(std140) uniform PatternTaps {
    vec4 tap_places[64];  // in pixels
};

// With an alpha of zero where the user's result was not finite.
layout(location = 0) out vec4 albedo;
#if LIT
// The light in the sun and in the shade. Their alphas are the slope along east and south.
layout(location = 1) out vec4 sunlit;
layout(location = 2) out vec4 shaded;

uniform sampler2D ground_slopes;
uniform int ground_is_uneven;
#endif

const vec4 INVALID = vec4(1.0, 0.0, 1.0, 0.0);  // magenta
const uint EXPONENT_BITS = 0x7F800000u;  // all set in a NaN and in an infinity
const float STEEPEST = 1e3, BRIGHTEST = 6e4;  // half floats end at 65,504

struct Material {
    vec3 albedo;
    vec2 slope;
    float roughness;
};

// What `surface` starts from.
const Material PLAIN = Material(vec3(0.5), vec2(0.0), 0.5);

// The mean over a pixel's taps, as the outputs hold it.
struct Result {
    vec4 albedo, sunlit, shaded;
};

Material guest_material(vec2 p, mat2 footprint);

// By its bits, since a driver may assume that no NaN exists, and drop a call of isnan.
bool is_finite(vec3 v) {
    return !any(equal(floatBitsToUint(v) & EXPONENT_BITS, uvec3(EXPONENT_BITS)));
}

#if LIT
// Taps are averaged after tone mapping, as the reference's samples are: else one bright glint would
// whiten its whole pixel. The passes that follow need light again, which bisection finds.
vec3 to_average(vec3 light) { return tap_count > 1 ? tone_map(light) : min(light, BRIGHTEST); }

vec3 from_average(vec3 mean) {
    vec3 share = vec3(0.5);  // light / (1 + light)
    float stride = 0.25;
    int halvings = tap_count > 1 ? 14 : 0;
    for (int halving = 0; halving < halvings; halving++) {
        share += stride * sign(mean - tone_map(share / (1.0 - share)));
        stride *= 0.5;
    }
    return tap_count > 1 ? share / (1.0 - share) : mean;
}

void add_light(inout Result sum, Material material, vec3 position) {
    vec2 ground = texelFetch(ground_slopes, ivec2(gl_FragCoord.xy) * ground_is_uneven, 0).xy;
    vec2 slope = clamp(material.slope, -STEEPEST, STEEPEST);
    Reflection light = reflection_of(
        clamp(material.albedo, 0.0, 1.0), ground_is_uneven > 0 ? slope + ground : slope,
        saturate(material.roughness), normalize(position));
    sum.sunlit += vec4(to_average(light.sun + light.sky), slope.x);
    sum.shaded += vec4(to_average(light.sky), slope.y);
}
#endif

Result result_at(Place place) {
    mat2 footprint = footprint_at(place), told = tap_size * footprint;
#if WITH_TEXTURE
    // A round footprint is a multiple of the identity.
    to_texture_footprint = texture_size / tap_size
        * (footprint_shape == TRUE_SHAPE ? mat2(1.0) : place.steps / footprint[0][0]);
#endif
    Result sum = Result(vec4(0.0), vec4(0.0), vec4(0.0));
    bool finite = true;
    int tap = 0;
    do {
        vec2 offset = place.offset + footprint * tap_places[tap].xy;
#if DERIVATIVES
        aim_derivatives(offset, told);
#endif
        Material material = guest_material(eye_place + offset, told);
        finite = finite && is_finite(material.albedo);
        finite = finite && is_finite(vec3(material.slope, material.roughness));
        sum.albedo += vec4(clamp(material.albedo, 0.0, 1.0), 1.0);
#if LIT
        add_light(sum, material, vec3(offset.x, place.rise, offset.y));
#endif
    } while (++tap < tap_count);
    float share = 1.0 / float(tap_count);
    if (finite) return Result(share * sum.albedo, share * sum.sunlit, share * sum.shaded);
    // Sky is computed only for its neighbours' sake, so what happens there is no fault.
    return Result(place.sky ? vec4(PLAIN.albedo, 1.0) : INVALID, vec4(0.0), vec4(0.0));
}

Result own_result() {
#if DERIVATIVES && !MAP
    // The driver takes derivatives within quads of two by two pixels. Where a quad straddles a
    // silhouette, all four take each pixel's plane in turn, as a rasteriser's helper pixels would.
    vec2 pixel = gl_FragCoord.xy, first = 2.0 * floor(0.5 * pixel) + 0.5;
    int turns = straddles(first) ? 4 : 1, turn = 0;
    Result own = Result(INVALID, vec4(0.0), vec4(0.0));
    do {
        vec2 owner = turns == 1 ? pixel : first + vec2(turn & 1, turn >> 1);
        Place place = place_at(owner);
        place.offset += place.steps * (pixel - owner);
        Result result = result_at(place);
        if (owner == pixel) own = result;
    } while (++turn < turns);
    return own;
#else
    return result_at(place_at(gl_FragCoord.xy));
#endif
}

void main() {
    Result result = own_result();
    albedo = result.albedo;
#if LIT
    sunlit = vec4(from_average(result.sunlit.rgb), result.sunlit.a);
    shaded = vec4(from_average(result.shaded.rgb), result.shaded.a);
#endif
}

// Last, so that its overloads of built-in functions cannot reach our code. Its names have the
// prefix that terrainview/glsl/names.py gives them.
#include "guest"

Material guest_material(vec2 p, mat2 footprint) {
    guest_restart();  // each call starts from the globals' first values, as a pixel of its own would
    Material material = PLAIN;
#if HAS_PATTERN
    material.albedo = user0pattern(p, footprint[0], footprint[1]);
#endif
#if HAS_SURFACE
    user0surface(p, footprint[0], footprint[1], material.albedo, material.slope, material.roughness);
#endif
    return material;
}
