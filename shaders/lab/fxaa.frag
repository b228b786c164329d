// Fast approximate antialiasing, after Timothy Lottes (2009). It finds an edge in the finished
// picture, follows it to both ends, and moves the pixel's sample across it by the share that a
// straight line between those ends would cover. Linear colour in and out.

uniform sampler2D picture;
uniform float softening;  // how far a lone pixel is blended with its neighbours, from 0 to 1

out vec4 result;

// An edge has at least this contrast: as a share of its brighter side, and in any case.
const float EDGE_SHARE = 0.063, LEAST_EDGE = 0.0312;  // the values that Lottes gives for quality
const int STRIDE_COUNT = 8;
const float STRIDES[STRIDE_COUNT] = float[](1.0, 1.5, 2.0, 2.0, 2.0, 2.0, 4.0, 8.0);  // pixels

vec3 color_at(vec2 shift) {
    return textureLod(picture, (gl_FragCoord.xy + shift) / vec2(textureSize(picture, 0)), 0.0).rgb;
}

float lightness_at(vec2 shift) { return sqrt(max(dot(color_at(shift), vec3(0.3, 0.59, 0.11)), 0.0)); }

// Pixels along the edge to where its lightness leaves `level`, and by how much it does so.
vec2 edge_end(vec2 start, vec2 way, float level, float tolerance) {
    vec2 end = vec2(0.0);
    for (int i = 0; i < STRIDE_COUNT && abs(end.y) < tolerance; i++) {
        end.x += STRIDES[i];
        end.y = lightness_at(start + end.x * way) - level;
    }
    return end;
}

void main() {
    float center = lightness_at(vec2(0));
    vec2 low = vec2(lightness_at(vec2(-1, 0)), lightness_at(vec2(0, -1)));
    vec2 high = vec2(lightness_at(vec2(1, 0)), lightness_at(vec2(0, 1)));
    vec2 left = vec2(lightness_at(vec2(-1, -1)), lightness_at(vec2(-1, 1)));
    vec2 right = vec2(lightness_at(vec2(1, -1)), lightness_at(vec2(1, 1)));
    float brightest = max(center, max(max(low.x, low.y), max(high.x, high.y)));
    float contrast = brightest - min(center, min(min(low.x, low.y), min(high.x, high.y)));
    bool on_edge = contrast >= max(LEAST_EDGE, EDGE_SHARE * brightest);

    // The edge runs along the axis in which the 3 × 3 block bends least.
    vec2 bends = 2.0 * abs(low + high - 2.0 * center);
    bends.x += abs(left.x + right.x - 2.0 * low.y) + abs(left.y + right.y - 2.0 * high.y);
    bends.y += abs(left.x + left.y - 2.0 * low.x) + abs(right.x + right.y - 2.0 * high.x);
    vec2 across = bends.y >= bends.x ? vec2(0, 1) : vec2(1, 0), along = across.yx;
    float before = dot(low, across) - center, after = dot(high, across) - center;
    bool backward = abs(before) >= abs(after);
    float rise = backward ? before : after, level = center + 0.5 * rise;
    across = backward ? -across : across;

    float tolerance = on_edge ? 0.25 * abs(rise) : 0.0;
    vec2 first = edge_end(0.5 * across, -along, level, tolerance);
    vec2 last = edge_end(0.5 * across, along, level, tolerance);
    vec2 nearer = first.x < last.x ? first : last;
    float covered = nearer.y * rise > 0.0 ? 0.5 - nearer.x / max(first.x + last.x, 1.0) : 0.0;

    float around = dot(2.0 * (low + high) + left + right, vec2(1.0 / 12.0));
    float lone = smoothstep(0.0, 1.0, abs(around - center) / max(contrast, 1e-6));
    result = vec4(color_at(on_edge ? across * max(covered, softening * lone * lone) : vec2(0.0)), 1.0);
}
