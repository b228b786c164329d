// Temporal antialiasing, after Brian Karis (2014): a jittered frame is blended into the last result,
// which is first reprojected by depth, and clamped to the colours around the pixel so that it
// leaves no ghost. Linear colour in and out.

uniform sampler2D picture;
uniform sampler2D inverse_depth;
uniform sampler2D history;
uniform vec2 jitter;  // of the picture's samples, in pixels right and up
// As x, y and w in the history's texture coordinates: the ray through the bottom left corner, one
// pixel's steps, and the eye.
uniform vec3 old_corner, old_x, old_y, old_eye;
uniform vec3 cloud_plane;  // the sky's inverse depth at that corner, and its steps
uniform float blend;  // the new frame's share
uniform float sigma;  // of the Gaussian that weighs its samples, in pixels
uniform float spread;  // standard deviations that history may lie from the mean around the pixel

out vec4 result;

const mat3 TO_YCOCG = mat3(0.25, 0.5, -0.25, 0.5, 0.0, 0.5, 0.25, -0.5, -0.25);
const mat3 FROM_YCOCG = mat3(1.0, 1.0, 1.0, 1.0, 0.0, -1.0, -1.0, 1.0, -1.0);

// Catmull-Rom, since a bilinear fetch would blur the history a little more in every frame. Its
// middle pairs are one fetch each, and its corners are left out (Jimenez, 2016).
vec3 history_at(vec2 place, vec2 size) {
    vec2 base = floor(place * size - 0.5) + 0.5, t = place * size - base;
    vec2 first = -0.5 * t * (1.0 - t) * (1.0 - t), last = -0.5 * t * t * (1.0 - t);
    vec2 middle = 1.0 - first - last, third = t * (0.5 + t * (2.0 - 1.5 * t));
    vec2 low = (base - 1.0) / size, mid = (base + third / middle) / size, high = (base + 2.0) / size;
    vec4 sum = middle.x * middle.y * textureLod(history, mid, 0.0);
    sum += first.x * middle.y * textureLod(history, vec2(low.x, mid.y), 0.0);
    sum += last.x * middle.y * textureLod(history, vec2(high.x, mid.y), 0.0);
    sum += middle.x * first.y * textureLod(history, vec2(mid.x, low.y), 0.0);
    sum += middle.x * last.y * textureLod(history, vec2(mid.x, high.y), 0.0);
    return sum.rgb / max(sum.a, 1e-6);
}

void main() {
    vec2 size = vec2(textureSize(picture, 0)), pixel = gl_FragCoord.xy;
    vec4 fresh = vec4(0.0);
    vec3 mean = vec3(0.0), squares = vec3(0.0);
    for (int i = 0; i < 9; i++) {
        vec2 shift = vec2(i % 3 - 1, i / 3 - 1), offset = (shift + jitter) / sigma;
        vec3 color = TO_YCOCG * textureLod(picture, (pixel + shift) / size, 0.0).rgb;
        fresh += exp(-0.5 * dot(offset, offset)) * vec4(color, 1.0);
        mean += color / 9.0;
        squares += color * color / 9.0;
    }
    float near = textureLod(inverse_depth, pixel / size, 0.0).x;
    near = near > 0.0 ? near : max(dot(cloud_plane, vec3(1.0, pixel)), 0.0);
    vec3 old = old_corner + pixel.x * old_x + pixel.y * old_y + near * old_eye;
    vec2 place = old.xy / max(old.z, 1e-6);
    bool seen = old.z > 0.0 && place == clamp(place, 0.0, 1.0);

    // The clamp's box comes from the mean and the variance (Salvi, 2016).
    vec3 reach = spread * sqrt(max(squares - mean * mean, 0.0));
    vec3 past = clamp(TO_YCOCG * history_at(clamp(place, 0.0, 1.0), size), mean - reach, mean + reach);
    result = vec4(FROM_YCOCG * mix(past, fresh.rgb / fresh.a, seen ? blend : 1.0), 1.0);
}
