// Bakes one cascade. It looks only a few texels towards the sun: the next coarser cascade already
// knows everything beyond.

#include "lib/math.glsl"
#include "light/cascade_layout.glsl"

uniform sampler2D heights, cascades;
uniform float cascade_size, texel_size;
uniform vec3 parent_frame;  // this cascade's centre in the atlas, in texels; 1 if there is a parent
uniform vec2 sun_heading;
uniform vec2 sun_slopes;  // rise over run of the sun's upper and lower limbs

out vec4 result;

const float HANDOVER = 6.0;  // texels towards the sun at which the parent is asked
const float FIRST_STEP = 1.5, STEP = 1.1;  // texels; nine steps overlap the parent's first
const float BIAS = 0.12;  // texels: the drawn ground is rougher than the cascade's
const float UNSHADOWED = 6.0;  // texels under the ground at which a shadow that is not there lies
// By eye: texels to the neighbours that make a hollow; the rise down to which a crest is brightened;
// the darkening for each unit of rise; and the least sky that is left.
const float ARM = 3.0, CREST_RISE = -0.03, OCCLUSION = 0.4, LEAST_SKY = 0.2;

float height_at(vec2 texel) { return textureLod(heights, texel / cascade_size, 0.0).x; }

vec3 parent_at(vec2 texel) {
    vec2 place = parent_frame.xy + (texel - 0.5 * cascade_size) / CASCADE_RATIO;
    return textureLod(cascades, place / (cascade_size * vec2(CASCADES, 1.0)), 0.0).xyz;
}

void main() {
    vec2 texel = gl_FragCoord.xy, drops = texel_size * sun_slopes;
    float ground = height_at(texel);

    vec2 shadow = vec2(ground - UNSHADOWED * texel_size);
    if (parent_frame.z > 0.0)
        shadow = max(shadow, parent_at(texel + HANDOVER * sun_heading).xy - HANDOVER * drops);
    for (int i = 0; i < 9; i++) {
        float reach = FIRST_STEP + STEP * float(i);
        shadow =
            max(shadow, height_at(texel + reach * sun_heading) - BIAS * texel_size - reach * drops);
    }

    // The ground is hollow by as much as it lies below opposite neighbours.
    float hollow = 0.0;
    for (int i = 0; i < 3; i++) {
        vec2 arm = ARM * vec2(cos(float(i) * PI / 3.0), sin(float(i) * PI / 3.0));
        float rise =
            (0.5 * (height_at(texel + arm) + height_at(texel - arm)) - ground) / (ARM * texel_size);
        hollow += max(rise, CREST_RISE) * inversesqrt(1.0 + rise * rise);
    }
    float sky = parent_frame.z > 0.0 ? parent_at(texel).z : 1.0;
    result = vec4(shadow, clamp(sky * (1.0 - OCCLUSION * hollow), LEAST_SKY, 1.0), ground);
}
