// Marches a ray through clouds with thickness.

#include "sky/cloud_light.glsl"
#include "sky/cloud_span.glsl"

// By eye, all of them. A step in clear air, as a share of the way to the surface; and the shortest,
// in metres and for each metre travelled.
const float STRIDE = 0.75, LEAST_STEP = 34.0, LEAST_STEP_SHARE = 0.008;
const float WIDEST_STEP = 0.1;  // of the thickness, that the shortest may climb, however far away
// Steps grow as they are counted, so that the last reaches the horizon; and behind what is opaque.
const float STEP_GROWTH = 1.0 / 44.0, MOST_STEPS = 140.0, HIDDEN_STEP = 2.0;
const float RETREAT = 0.85;  // of the way to the surface that a long step is found to have crossed
const float OPAQUE_LEFT = 0.06;  // the transmittance at which a ray ends

// A pixel is traced as three rays whose clouds are smaller and larger by this many deviations of
// what it cannot resolve: the nodes that give three equal weights a variance of one.
const vec3 BLUR_NODES = vec3(-1.225, 0.0, 1.225);

// The quicker modes leave out the fine billows, which lets them take longer steps.
#if TEXTURE_FILTER == ISOTROPIC
const int BILLOW_TILES = 1;
#else
const int BILLOW_TILES = 2;
#endif

struct March {
    float range, end, steps;
    float stride;  // of the last step
    vec3 before, depths;  // `depths_at` its two ends
    Detail detail;
};

// Strides on until a short step touches cloud. `step_scale` lengthens the shortest.
void march_to_cloud(inout March march, vec3 origin, vec3 ray, float angle, float step_scale) {
    float longest = 1e9, widest = WIDEST_STEP * cloud_thickness / (abs(ray.y) + 1e-6);
    bool touched;
    float tries = 0.0, most = min(MOST_STEPS - march.steps, MOST_STEPS);
    do {
        float least = min(LEAST_STEP + LEAST_STEP_SHARE * march.range, widest) * step_scale
            * (1.0 + square(STEP_GROWTH * march.steps));
        float outside = -march.depths.x - BLUR_NODES.z * march.detail.blur;
        float stride = clamp(march.end - march.range, 0.0, max(min(STRIDE * outside, longest), least));
        Detail detail = detail_for(angle * (march.range + stride));
        vec3 depths = depths_at(origin + (march.range + stride) * ray, detail, BILLOW_TILES);
        float inside = depths.x + BLUR_NODES.z * detail.blur;
        bool too_far = inside > 0.0 && stride > least;
        touched = !too_far && max(inside, -outside) > 0.0;
        longest = too_far ? RETREAT * stride * outside / (outside + inside) : 1e9;
        march.steps += 1.0;
        if (!too_far)
            march = March(march.range + stride, march.end, march.steps, stride, march.depths, depths, detail);
    } while (++tries < most && !touched && march.range < march.end);
}

// The integral of saturate(x).
vec3 ramp_area(vec3 x) {
    vec3 within = clamp(x, 0.0, 1.0);
    return within * (x - 0.5 * within);
}

// The light at the eye, and the opacity. The ray is seen between the two ends of `reach`, and
// `angle` is a pixel's. A `step_scale` above one takes longer steps.
vec4 cloud_volume(vec3 origin, vec3 ray, vec2 reach, float angle, float step_scale) {
    vec2 span = cloud_span(origin, ray, reach);
    float start = span.x, end = span.y;
    float fringe = FRINGE * cloud_softness, glow = silver_lining(ray);

    Detail detail = detail_for(angle * start);
    vec3 depths = depths_at(origin + start * ray, detail, BILLOW_TILES), left = vec3(1.0);
    March march = March(start, end, 0.0, 0.0, depths, depths, detail);
    vec4 sum = vec4(0.0);  // the shares of the lights, and the range; by the opacity that each adds
    float touches = 0.0;
    do {
        march_to_cloud(march, origin, ray, angle, step_scale + HIDDEN_STEP * (1.0 - left.y));

        // The depth is taken to change evenly along the step, which leaves no bands.
        float change = march.depths.x - march.before.x;
        change = (abs(change) < 0.5 ? 0.5 : change) / fringe;
        vec3 first = (march.before.x + BLUR_NODES * march.detail.blur) / fringe;
        vec3 filled = max((ramp_area(first + change) - ramp_area(first)) / change, 0.0);
        float extinction = extinction_at(origin + (march.range - 0.5 * march.stride) * ray);
        vec3 optical = extinction * march.stride * filled, stopped = left * (1.0 - exp(-optical));
        left -= stopped;

        // Most of a step's light comes from just inside the surface.
        float entry = change > 0.0 ? saturate(-first.y / change) : 0.0;
        float back = (1.0 - entry) * (1.0 - 1.0 / (2.0 + 0.5 * optical.y));
        float seen = march.range - back * march.stride;
        vec3 own = mix(march.depths, march.before, back);
        vec3 shares = light_shares(origin + seen * ray, march.detail, own, glow);
        sum += dot(stopped, vec3(1.0 / 3.0)) * vec4(shares, seen);
    } while (
        ++touches < MOST_STEPS && march.steps < MOST_STEPS && left.x > OPAQUE_LEFT && march.range < end);

    float opacity = 1.0 - dot(left, vec3(1.0 / 3.0));
    sum /= max(opacity, 1e-6);
    vec3 position = origin + sum.w * ray;
    vec4 cloud = vec4(cloud_light(sum.xyz, position, ray), min(opacity / (1.0 - OPAQUE_LEFT), 1.0));
    return veiled_cloud(cloud, position, ray, max(sum.w - reach.x, 0.0));
}
