// Ray-marches one rock with the lazy shell.
//
// The ray is tested at fixed steps and the first step inside is bisected. A test adds octaves only
// until those still to come can no longer change its answer, and steps that the known octaves prove
// to be outside are skipped. The answers, and so the picture, are the same as without laziness.

#include "frame/camera.glsl"
#include "lib/log_depth.glsl"
#include "rocks/shape.glsl"

uniform int rock_index;

out vec4 hit;  // inverse depth, the rock's number from one, noise evaluations, tests

const float STEP = 0.025;  // radii: a thinner spur can be missed, and shorter steps cost more
const int BISECTIONS = 7;  // to a five-thousandth of the radius
const int MOST_TESTS = 256;  // enough to cross a shell that is twice as thick as the radius
const float MISSED = 0.999;  // a depth behind any hit, which still records the ray's work
const vec2 OCTAVE_FADE = vec2(0.5, 1.0);  // of the finest frequency
const float NEAREST_VIEW = 0.2;  // radii; nearer than this, octaves get no finer

vec2 work = vec2(0.0);

// Negative inside. Outside, the point is at least this far from the rock. `finest` is the highest
// frequency that a pixel can show.
float clearance(vec3 point, uint key, float finest) {
    float gap = length(point) - 1.0, shell = rock_shell, steepest = 1.0;
    float amplitude = rock_amplitude, frequency = rock_frequency;
    vec3 cells = frequency * point;
    int octave = 0;
    do {
        float weight = falloff(OCTAVE_FADE, frequency / finest);
        gap -= weight * amplitude * rock_octave(cells, key, octave).x;
        steepest += SOLID_MAX_SLOPE * amplitude * frequency;
        shell -= amplitude;
        work.x += 1.0;
        amplitude *= rock_persistence;
        frequency *= rock_lacunarity;
        cells = rock_lacunarity * (ROCK_TURN * cells);
    } while (++octave < rock_octaves && frequency < finest && (LAZY == 0 || abs(gap) <= shell));
    work.y += 1.0;
    return gap < 0.0 ? -1.0 : max(gap - shell, 0.0) / steepest;
}

void main() {
    vec4 sphere = rock_spheres[rock_index];
    uint key = rock_keys[rock_index].x;
    vec3 ray = ray_through(gl_FragCoord.xy), view = normalize(ray);
    float middle = dot(sphere.xyz, view) / sphere.w;
    vec3 nearest = middle * view - sphere.xyz / sphere.w;
    float miss = dot(nearest, nearest);
    float outer = sqrt(max(square(1.0 + rock_shell) - miss, 0.0));
    float finest = TERRAIN_FILTER == 0 ? 1e30
        : sphere.w / (2.0 * pixel_size * max(length(sphere.xyz) - sphere.w, NEAREST_VIEW * sphere.w));

    // Places along the ray are counted in steps from its nearest approach.
    float place = ceil(max(-outer, -middle) / STEP), last = outer / STEP, width = 0.0;
    bool found = false, searching = outer > 0.0 && place <= last;
    int halvings = 0;
    for (int test = 0; test < MOST_TESTS && searching; test++) {
        float gap = clearance(nearest + (place - width) * STEP * view, key, finest);
        if (found) {
            if (gap < 0.0) place -= width;
            width *= 0.5;
            searching = ++halvings < BISECTIONS;
        } else if (gap < 0.0) {
            found = true;
            width = 0.5;
        } else {
            place += LAZY != 0 ? 1.0 + floor(gap / STEP) : 1.0;
            searching = place <= last;
        }
    }

    float ahead = (middle + (place - width) * STEP) * sphere.w / length(ray);
    found = found && ahead > NEAREST;
    hit = vec4(found ? vec2(1.0 / ahead, float(rock_index + 1)) : vec2(0.0), work);
    gl_FragDepth = found ? log_depth(ahead) : MISSED;
}
