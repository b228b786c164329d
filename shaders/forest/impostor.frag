// A pixel of a tree that is drawn as one picture, lit and added to the trees' layer.

#include "forest/foliage.glsl"
#include "forest/layer.glsl"

uniform sampler2DArray impostors;

in vec4 places;
in vec2 from_apex;
flat in vec4 views;
flat in vec4 sun_mix;
flat in vec3 sun_color, sky_color;
flat in vec4 trunk;
flat in vec4 shading;
flat in vec4 range_and_side;

// Leaves give way to bark this fast, in a wedge this narrow; by eye.
const vec2 TRUNK = vec2(7.0, 26.0);

void main() {
    vec4 texel = vec4(0.0);
    float second = step(1.0, views.y);
    int read = 0;
    do {  // most trees need one view only
        vec3 place = vec3(second > 0.0 ? places.zw : places.xy, views.x + second);
        texel += (second > 0.0 ? views.y : 1.0 - views.y) * textureLod(impostors, place, views.z);
        second += 1.0;
    } while (++read < 2 && second < 1.5 && views.y > 0.0);
    texel *= views.w;

    float down = from_apex.y * (from_apex.y < 0.0 ? shading.z : shading.w);
    float depth = min(square(from_apex.x) + square(down), 1.0);
    vec2 open = with_scattered(exp(-depth * shading.xy));
    float side = 1.0 + clamp(dot(from_apex, range_and_side.zw), -0.85, 0.85);
    vec3 light = side * open.x * dot(texel, sun_mix) * sun_color;
    light += open.y * dot(texel, SKY_WEIGHTS) * sky_color;
    if (VIEW == VIEW_ALBEDO) light = texel.a * sky_color;
    light *= 1.0 + trunk.rgb * saturate(TRUNK.x * (-down - trunk.w) - TRUNK.y * abs(places.x - 0.5));
    write_layer(light, range_and_side.xy, texel.a);
}
