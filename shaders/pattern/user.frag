// A user's pattern, in a pass of its own: it compiles in a moment, and its cost can be timed.
// The result is its albedo, with an alpha of zero where that was not finite.

#include "pattern/places.glsl"
#if DERIVATIVES
#include "pattern/derivatives.glsl"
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

layout(std140) uniform PatternTaps {
    vec4 tap_places[64];  // in pixels
};

out vec4 result;

const vec4 INVALID = vec4(1.0, 0.0, 1.0, 0.0);  // magenta
const uint EXPONENT_BITS = 0x7F800000u;  // all set in a NaN and in an infinity

vec3 guest_pattern(vec2 p, mat2 footprint);

// By its bits, since a driver may assume that no NaN exists, and drop a call of isnan.
bool is_finite(vec3 color) {
    return !any(equal(floatBitsToUint(color) & EXPONENT_BITS, uvec3(EXPONENT_BITS)));
}

vec4 albedo_at(Place place) {
    mat2 footprint = footprint_at(place), told = tap_size * footprint;
    vec3 sum = vec3(0.0);
    bool finite = true;
    int tap = 0;
    do {
        vec2 offset = place.offset + footprint * tap_places[tap].xy;
#if DERIVATIVES
        aim_derivatives(offset, told);
#endif
        vec3 color = guest_pattern(eye_place + offset, told);
        finite = finite && is_finite(color);
        sum += clamp(color, 0.0, 1.0);
    } while (++tap < tap_count);
    return finite ? vec4(sum / float(tap_count), 1.0) : INVALID;
}

#if DERIVATIVES && !MAP
// The driver takes derivatives within quads of two by two pixels. Where a quad straddles a
// silhouette, all four take each pixel's plane in turn, as a rasteriser's helper pixels would.
void main() {
    vec2 pixel = gl_FragCoord.xy, first = 2.0 * floor(0.5 * pixel) + 0.5;
    int turns = straddles(first) ? 4 : 1, turn = 0;
    vec4 own = INVALID;
    do {
        vec2 owner = turns == 1 ? pixel : first + vec2(turn & 1, turn >> 1);
        Place place = place_at(owner);
        place.offset += place.steps * (pixel - owner);
        vec4 albedo = albedo_at(place);
        if (owner == pixel) own = albedo;
    } while (++turn < turns);
    result = own;
}
#else
void main() { result = albedo_at(place_at(gl_FragCoord.xy)); }
#endif

// Last, so that its overloads of built-in functions cannot reach our code. Its names have the
// prefix that terrainview/glsl/names.py gives them.
#include "guest"

vec3 guest_pattern(vec2 p, mat2 footprint) {
    guest_restart();  // each call starts from the globals' first values, as a pixel of its own would
    return user0pattern(p, footprint[0], footprint[1]);
}
