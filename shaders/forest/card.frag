// A pixel of a near tree's sprig or wood, added to the trees' layer.

#include "forest/foliage.glsl"
#include "forest/layer.glsl"
#include "forest/sprig.glsl"
#include "frame/modes.glsl"

in vec3 sun_color, sky_color;
flat in vec3 albedo;
in vec3 range_and_opacity;

void main() {
    vec4 texel = range_and_opacity.z * sprig_texel(mip_bias(0.0));
    vec3 color = mix(albedo, BARK, texel.g / (texel.a + 1e-5));
    vec3 light = VIEW == VIEW_ALBEDO ? vec3(texel.a) : texel.r * sky_color + texel.b * sun_color;
    write_layer(color * light, range_and_opacity.xy, texel.a);
}
