// A stone's pixel: the ray meets a cut ball, whose faces are roughened with noise and lit.

#include "frame/modes.glsl"
#include "underfoot/pixel.glsl"
#include "underfoot/stone.glsl"

uniform vec3 bounce_light;

flat in vec3 sun, up, stretch, sun_color, sky_color;

out vec4 picture;

// By eye: the radius to which edges are worn; the first octave's cells and slope; how much the
// octaves show in the colour; and the sky that is left at the foot.
const float WEAR = 0.025, FIRST_CELLS = 1.7, ROUGHNESS = 0.22, MOTTLE = 0.3, SKY_AT_FOOT = 0.35;
const float OCTAVE_RATIO = 2.9, STONE_OCTAVES = 5.0;

void main() {
    uvec4 bits = stone_bits();
    vec2 hit = stone_hit(bits);
    float edge = 1.5 * length(vec2(dFdx(hit.y), dFdy(hit.y))) + 1e-6, pixel = key_and_pixel.y;
    float coverage = filtering > 0.0 ? saturate(0.5 + hit.y / edge) : step(0.0, hit.y);
    vec3 point = eye + hit.x * way;
    point /= max(length(point), 1.0);

    // Each face counts by how near the point is to it, which rounds the edges and filters them.
    float sharpness = 1.0 / (WEAR + 0.4 * pixel);
    vec3 gradient = point * exp(sharpness * (length(point) - 1.0));
    for (int cut = 0; cut < CUTS; cut++) {
        float along = dot(point, CUT_NORMALS[cut]);
        vec2 weights = exp(sharpness * (vec2(along, -along) - cut_offsets(cut, bits)));
        gradient += (weights.x - weights.y) * CUT_NORMALS[cut];
    }
    gradient = normalize(gradient + 1e-9);

    float cells = FIRST_CELLS, mottle = 0.0, octave = 0.0, kept = falloff(vec2(0.25, 0.7), cells * pixel);
    vec3 bumps = vec3(0.0);
    do {
        vec4 noise = kept * solid_noise(cells * point + octave, bits.z);
        bumps += noise.yzw;
        mottle += noise.x;
        cells *= OCTAVE_RATIO;
        kept = falloff(vec2(0.25, 0.7), cells * pixel);
    } while (++octave < STONE_OCTAVES && kept > 0.0);
    vec3 normal = normalize(stretch * (gradient - ROUGHNESS * (bumps - gradient * dot(bumps, gradient))));

    float open = mix(SKY_AT_FOOT, 1.0, smoothstep(GROUND_LEVEL, 0.35, point.y));
    vec3 light = max(dot(normal, sun), 0.0) * sun_past_trees() * sun_color;
    light += open * mix(bounce_light, sky_color, 0.55 + 0.45 * dot(normal, up));
    float ahead = hit.x / gl_FragCoord.w;
    coverage *= albedo.a * step(0.0, hit.x) * before_ground(ahead, 0.0);
    picture = viewed_item(albedo.rgb * (1.0 + MOTTLE * mottle), light, ahead, coverage);
}
