#include "forest/sprig.glsl"

in vec4 light;

out vec4 result;

const float LIGHT_SCALE = 2.0;  // as in foliage.glsl
const float SHARPER = -1.0;  // mip levels, since the impostor will be filtered again

void main() {
    vec4 texel = sprig_texel(SHARPER);
    result = light * vec4(vec3(0.5 * (texel.r + texel.b) / LIGHT_SCALE), texel.a);
}
