// A stone: the unit ball, cut by seven pairs of planes and by the ground.

#include "lib/math.glsl"
#include "lib/noise.glsl"

in vec3 way;
flat in vec3 eye;
flat in vec4 albedo;
flat in vec2 key_and_pixel;

const int CUTS = 7;
// Spread over the sphere, with no symmetry.
const vec3 CUT_NORMALS[CUTS] = vec3[](
    vec3(0.196, 0.979, -0.059), vec3(0.94, 0.27, 0.208), vec3(-0.222, 0.302, 0.927),
    vec3(0.53, 0.611, 0.588), vec3(-0.7, 0.64, 0.317), vec3(0.617, 0.42, -0.665),
    vec3(-0.405, 0.62, -0.672));
const vec2 CUT_DEPTHS = vec2(0.48, 0.92);  // from the middle to a plane; by eye
const float GROUND_LEVEL = -0.15;  // as `LIFT` in stone.vert

// From the middle to each plane of a pair.
vec2 cut_offsets(int cut, uvec4 bits) {
    uvec2 fields = (bits.xy >> uint(4 * cut)) & 15u;
    return mix(vec2(CUT_DEPTHS.x), vec2(CUT_DEPTHS.y), vec2(ivec2(fields)) / 15.0);
}

uvec4 stone_bits() { return scramble(uint(int(key_and_pixel.x)) * STRIDE_X + CORNER_KEYS); }

// Where the ray enters it, as a share of the way to the quad; and the length of the chord, which is
// negative for a ray that misses.
vec2 stone_hit(uvec4 bits) {
    float length_of_way = length(way);
    vec3 ray = way / length_of_way;
    float nearest = -dot(eye, ray);
    vec3 start = eye + nearest * ray;
    float inside = 1.0 - dot(start, start), half_chord = sign(inside) * sqrt(abs(inside));
    vec2 span = vec2(-half_chord, half_chord);
    for (int cut = 0; cut < CUTS; cut++) {
        vec3 normal = CUT_NORMALS[cut];
        vec2 ends = (cut_offsets(cut, bits) * vec2(1.0, -1.0) - dot(start, normal)) / (dot(ray, normal) + 1e-7);
        span = vec2(max(span.x, min(ends.x, ends.y)), min(span.y, max(ends.x, ends.y)));
    }
    span.y = min(span.y, (GROUND_LEVEL - start.y) / min(ray.y, -1e-4));
    return vec2((nearest + span.x) / length_of_way, span.y - span.x);
}
