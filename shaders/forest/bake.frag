// A card's pixel in an impostor's picture: the light that reaches it from three sides, and coverage.

#include "forest/constants.glsl"
#include "forest/sprig.glsl"

in vec4 light;

out vec4 result;

const float SHARPER = -1.0;  // mip levels, since the impostor will be filtered again

void main() {
    vec4 texel = sprig_texel(SHARPER);
    result = light * vec4(vec3(0.5 * (texel.r + texel.b) / LIGHT_SCALE), texel.a);
}
