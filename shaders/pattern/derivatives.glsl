// What a user's dFdx, dFdy and fwidth become: changes over the footprint that `pattern` is told of,
// not over the pixel. So dFdx(p) is dpdx in every mode.

// Its columns say how many steps to the next pixels make up each side of that footprint.
mat2 footprint_in_pixels;

// An area below this share of the square of the longer step is lost in float32's rounding.
const float LEAST_AREA = 1e-6;

void aim_derivatives(vec2 offset, mat2 footprint) {
    vec2 x = dFdx(offset), y = dFdy(offset);
    float area = x.x * y.y - x.y * y.x, extent = dot(x, x) + dot(y, y);
    float wanted = dot(footprint[0], footprint[0]) + dot(footprint[1], footprint[1]);
    footprint_in_pixels = abs(area) > LEAST_AREA * extent
        ? mat2(y.y, -x.y, -y.x, x.x) * footprint / area
        : mat2(sqrt(wanted / max(extent, 1e-30)));
}

#define ALONG(side, v) (footprint_in_pixels[side].x * dFdx(v) + footprint_in_pixels[side].y * dFdy(v))
#define FOR_TYPE(T) \
    T host0dFdx(T v) { return ALONG(0, v); } \
    T host0dFdy(T v) { return ALONG(1, v); } \
    T host0fwidth(T v) { return abs(ALONG(0, v)) + abs(ALONG(1, v)); }

FOR_TYPE(float)
FOR_TYPE(vec2)
FOR_TYPE(vec3)
FOR_TYPE(vec4)
