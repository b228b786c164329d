// Reads the land and the clouds that water mirrors.

#include "water/panorama.glsl"

uniform sampler2D mirror_atlas;

// `start` and `height` are those of a part of the atlas.
vec4 read_mirror(vec2 place, float start, float height) {
    float border = 0.5 / mirror_size.y;
    place.y = (start + clamp(place.y * height, border, height - border)) / ATLAS_HEIGHT;
    return textureLod(mirror_atlas, place, 0.0);
}

// What hides the sky along rays that leave the water at the end of `view`, premultiplied. Their
// mean is `ray`, and `spread` is the standard deviation of their rise.
vec4 mirror_image(vec3 view, vec3 ray, float spread) {
    float column = column_of_heading(view.xz);
    float parallax = read_mirror(vec2(column, row_of_rise(-view.y)), 2.0, PARALLAX_ROWS).x;
    float turned = dot(perpendicular(view.xz), ray.xz)
        * inversesqrt(dot(view.xz, view.xz) * dot(ray.xz, ray.xz) + 1e-12);
    float rise = mix(-view.y, ray.y, parallax);
    vec2 place = vec2(column + parallax * turned / mirror_heading.z, row_of_rise(rise));

    float level = min(level_of_blur(parallax * spread / rise_per_texel(rise)), mirror_size.z);
    float lower = min(floor(level), mirror_size.z - 1.0), height = level_height(lower);
    return mix(
        read_mirror(place, 2.0 - 2.0 * height, height),
        read_mirror(place, 2.0 - height, 0.5 * height), level - lower);
}
