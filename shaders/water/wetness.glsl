// Which of the stages for ground and for water a pixel needs.

#include "water/body.glsl"
#if REFLECTIONS
#include "water/panorama.glsl"

uniform sampler2D mirror_rings;
#endif

const float DRY = 0.0, SHORE = 1.0, OPEN_WATER = 2.0;
const float RING_MARGIN = 0.3;  // of the rings' spacing: how far the bed may lie above them

// Of a point on the mesh, which is lifted to the water's level.
float wetness(vec3 position) {
    float range = length(position.xz), above = position.y + eye_altitude - water_level;
    float margin = shore_margin.x + shore_margin.y * length(position);
    float kind = above > margin && eye_altitude >= water_level ? DRY : SHORE;
#if REFLECTIONS
    vec2 place = vec2(column_of_heading(position.xz), ring_of_range(range) / mirror_ranges.z);
    float bed = textureLod(mirror_rings, place, 0.0).x + RING_MARGIN * ring_spacing(range);
    bool level = above < 1e-3 * mirror_height;  // rocks stand out of deep water too
    if (level && bed < -BED_FADE.y * water_clarity) kind = OPEN_WATER;
#endif
    return kind;
}
