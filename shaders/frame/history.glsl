// The last result of a temporal filter, reprojected by depth. terrainview/render/reprojection.py
// gives the uniforms.

uniform sampler2D inverse_depth;
uniform sampler2D history;
// As x, y and w in the history's texture coordinates: the ray through the bottom left corner, one
// pixel's steps, and the eye.
uniform vec3 old_corner, old_x, old_y, old_eye;
uniform vec3 cloud_plane;  // the sky's inverse depth at that corner, and its steps

const mat3 TO_YCOCG = mat3(0.25, 0.5, -0.25, 0.5, 0.0, 0.5, 0.25, -0.5, -0.25);
const mat3 FROM_YCOCG = mat3(1.0, 1.0, 1.0, 1.0, 0.0, -1.0, -1.0, 1.0, -1.0);

// Catmull-Rom, since a bilinear fetch would blur the history a little more in every frame. Its
// middle pairs are one fetch each, and its corners are left out (Jimenez, 2016).
vec3 cubic_at(sampler2D image, vec2 place) {
    vec2 size = vec2(textureSize(image, 0));
    vec2 base = floor(place * size - 0.5) + 0.5, t = place * size - base;
    vec2 first = -0.5 * t * (1.0 - t) * (1.0 - t), last = -0.5 * t * t * (1.0 - t);
    vec2 middle = 1.0 - first - last, third = t * (0.5 + t * (2.0 - 1.5 * t));
    vec2 low = (base - 1.0) / size, mid = (base + third / middle) / size, high = (base + 2.0) / size;
    vec4 sum = middle.x * middle.y * textureLod(image, mid, 0.0);
    sum += first.x * middle.y * textureLod(image, vec2(low.x, mid.y), 0.0);
    sum += last.x * middle.y * textureLod(image, vec2(high.x, mid.y), 0.0);
    sum += middle.x * first.y * textureLod(image, vec2(mid.x, low.y), 0.0);
    sum += middle.x * last.y * textureLod(image, vec2(mid.x, high.y), 0.0);
    return sum.rgb / max(sum.a, 1e-6);
}

// What a pixel showed, in YCoCg, and one if it was in sight. It is kept within `reach` of the mean
// of the new colours around it, so that it leaves no ghost (Salvi, 2016).
vec4 past_of(vec2 pixel, vec3 mean, vec3 reach) {
    float near = textureLod(inverse_depth, pixel / vec2(textureSize(history, 0)), 0.0).x;
    near = near > 0.0 ? near : max(dot(cloud_plane, vec3(1.0, pixel)), 0.0);
    vec3 old = old_corner + pixel.x * old_x + pixel.y * old_y + near * old_eye;
    vec2 place = old.xy / max(old.z, 1e-6), inside = clamp(place, 0.0, 1.0);
    vec3 color = clamp(TO_YCOCG * cubic_at(history, inside), mean - reach, mean + reach);
    return vec4(color, float(old.z > 0.0 && place == inside));
}
