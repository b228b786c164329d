// Inverse depth on a coarse grid that spans the picture. A point just beside a silhouette takes the
// nearer side's, so that a ridge is warped in one piece, and only what lies behind it is stretched.

uniform sampler2D inverse_depth;
uniform vec2 cells;

out float result;

const float REACH = 1.0;  // cells

float at(vec2 point) { return textureLod(inverse_depth, point / cells, 0.0).x; }

// How much nearer one of two opposite neighbours is than a plane would have it.
float excess(vec2 point, vec2 way, float center) {
    float one = at(point + REACH * way), other = at(point - REACH * way);
    return min(one + other - 2.0 * center, max(one, other) - center);
}

void main() {
    vec2 point = floor(gl_FragCoord.xy);
    float center = at(point);
    float straight = max(excess(point, vec2(1, 0), center), excess(point, vec2(0, 1), center));
    float slanted = max(excess(point, vec2(1, 1), center), excess(point, vec2(1, -1), center));
    result = center + max(max(straight, slanted), 0.0);
}
