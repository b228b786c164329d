// The light in clouds with thickness. Constants are set by eye.

#include "light/cascades.glsl"
#include "sky/air.glsl"
#include "sky/cloud_billows.glsl"

uniform vec3 cloud_sun_light, bounce_light;

// Samples of the way to the sun: how far each is, and the metres that it stands for.
const vec4 SUN_REACHES = vec4(70.0, 230.0, 620.0, 1700.0);
const vec4 SUN_LENGTHS = vec4(120.0, 260.0, 600.0, 1200.0);
const vec4 OFFSET_SHARES = vec4(1.0, 1.0, 0.6, 0.0);  // of the point's own miss that each has too
const float SOFTEST_EDGE = 300.0, SUN_FRINGE = 0.7;  // metres; the share of the fringe that counts
// Light that has been scattered many times dies away slowly with the optical depth; the rest fast.
const float DIFFUSE_SHARE = 0.18, DIFFUSE_DECAY = 0.15, DIRECT_SHARE = 0.38, DIRECT_DECAY = 0.45;
const float GRAZED = 0.2;  // of the direct light, on a side that the sun only grazes
const float CREASE_DEPTH = 230.0;  // metres of fine billow that double the light, or take it away
const float BRIGHTEST_SUN = 2.7;  // at dusk the exposure is the ground's, and would burn them out
const float GLOW = 0.22, GLOW_WIDTH = 0.06;  // of the silver lining around the sun
const float BURIED_SKY = 0.6, BURIED_DEPTH = 450.0;  // the sky's light that is left, so far inside
// Along rays that fall this steeply, sunlit tops are dimmed, or the tone curve would flatten them.
const float FROM_ABOVE = 0.3, TOPS_DIMMED = 0.74;
const float GROUND_SHARE = 0.07;
const float TERRAIN_SHADOW_BLUR = 0.1;  // of the thickness

float silver_lining(vec3 ray) { return GLOW / (1.0 + GLOW_WIDTH - dot(ray, sun_direction)); }

// The shares of the sun's light, of the sky's and of the ground's that a point sends on. `own` is
// its `depths_at`.
vec3 light_shares(vec3 position, Detail detail, vec3 own, float glow) {
    vec4 depths = vec4(
        depths_at(position + SUN_REACHES.x * sun_direction, detail, 1).y,
        depths_at(position + SUN_REACHES.y * sun_direction, detail, 1).y,
        depths_at(position + SUN_REACHES.z * sun_direction, detail, 0).y,
        depths_at(position + SUN_REACHES.w * sun_direction, detail, 0).y);
    // After a long step `own` is a rough guess, and the point may lie well off the surface.
    depths -= (depths_at(position, detail, 1).y - own.y) * OFFSET_SHARES;
    // Each sample's edge is as soft as the stretch that it stands for is long.
    vec4 edges = min(0.7 * SUN_LENGTHS, SOFTEST_EDGE) + SUN_FRINGE * FRINGE * cloud_softness;
    vec4 filled = clamp(0.25 + depths / edges, 0.0, 1.0);
    float optical = EXTINCTION * dot(SUN_LENGTHS, filled * filled);
    float facing = saturate(0.15 + 0.5 * dot(own.y - depths.xy, 1.0 / SUN_REACHES.xy));
    float sun = DIFFUSE_SHARE / (1.0 + DIFFUSE_DECAY * optical)
        + DIRECT_SHARE * (mix(GRAZED, 1.0, facing) + glow) * exp(-DIRECT_DECAY * optical);
    float sky = mix(1.0, BURIED_SKY, saturate(own.z / BURIED_DEPTH));
    float low = 1.0 - saturate((position.y - cloud_height) / cloud_thickness);
    return vec3(sun * max(1.0 + (own.x - own.y) / CREASE_DEPTH, 0.0), sky, GROUND_SHARE * low);
}

// The light of a cloud around this point that sends on these shares.
vec3 cloud_light(vec3 shares, vec3 position, vec3 ray) {
    shares *= mix(1.0, TOPS_DIMMED, saturate(-ray.y / FROM_ABOVE));
    vec3 sun = cloud_sun_light * inversesqrt(1.0 + square(cloud_sun_light.r / BRIGHTEST_SUN));
    float blur = TERRAIN_SHADOW_BLUR * cloud_thickness;
    sun *= terrain_shade(position.xz, position.y + eye_altitude, blur).x;
    return shares.x * sun + (shares.y * ambient_light + shares.z * bounce_light) / shade_lift;
}
