// Gradient noise on an integer hash: the twin of terrainview/fractal/noise.py.

// A cell's key grows by these along each axis: 2^32 over the plastic number, over its square, and
// over the golden ratio, which spread neighbours evenly.
const uint STRIDE_X = 0xC13FA9A9u;
const uint STRIDE_Y = 0x91E10DA5u;
const uint STRIDE_Z = 0x9E3779B1u;
const uvec4 CORNER_KEYS = uvec4(0u, STRIDE_X, STRIDE_Y, STRIDE_X + STRIDE_Y);

// The multipliers are those of Chris Wellons's lowbias32.
uvec4 scramble(uvec4 bits) {
    bits = (bits ^ (bits >> 16u)) * 0x7FEB352Du;
    return (bits ^ (bits >> 15u)) * 0x846CA68Bu;
}

// The lattice cell around a point. Each vec4 holds its four corners.
struct Cell {
    uvec4 bits;
    vec4 x, y;  // from each corner to the point
    vec4 weights;
    vec2 within, fade, fade_slope;
};

Cell cell_at(vec2 point, uint key) {
    vec2 corner = floor(point), t = point - corner;
    uvec2 index = uvec2(ivec2(corner));
    vec2 fade = t * t * t * (t * (6.0 * t - 15.0) + 10.0), hump = t * (t - 1.0);
    vec4 sides = vec4(1.0 - fade, fade);
    return Cell(
        scramble(key + index.x * STRIDE_X + index.y * STRIDE_Y + CORNER_KEYS),
        t.x - vec4(0, 1, 0, 1), t.y - vec4(0, 0, 1, 1),
        sides.xzxz * sides.yyww, t, fade, 30.0 * hump * hump);
}

// Derivatives of the blend of four corners by the fade in x, by the fade in y, and by both.
vec3 blend_steps(Cell cell, vec4 corners) {
    float twist = corners.x - corners.y - corners.z + corners.w;
    return vec3(corners.yz - corners.x + twist * cell.fade.yx, twist);
}

vec2 blend_slope(Cell cell, vec4 corners) {
    return blend_steps(cell, corners).xy * cell.fade_slope;
}

// Of length sqrt(2), which makes the noise reach 1 exactly.
void corner_gradients(Cell cell, out vec4 x, out vec4 y) {
    x = vec4(ivec4(cell.bits >> 16u)) - 32767.5;
    y = vec4(ivec4(cell.bits & 0xFFFFu)) - 32767.5;
    vec4 scale = inversesqrt(0.5 * (x * x + y * y));
    x *= scale;
    y *= scale;
}

// Value, gradient, and second derivatives (xx, xy, yy).
vec3 curved_noise(vec2 point, uint key, out vec3 curvature) {
    Cell cell = cell_at(point, key);
    vec4 x, y;
    corner_gradients(cell, x, y);
    vec4 planes = x * cell.x + y * cell.y;
    vec3 steps = blend_steps(cell, planes);
    vec2 t = cell.within, bend = 60.0 * t * (t - 1.0) * (2.0 * t - 1.0) * steps.xy;
    vec2 turn_x = blend_slope(cell, x), turn_y = blend_slope(cell, y);
    curvature = vec3(
        2.0 * turn_x.x + bend.x,
        turn_x.y + turn_y.x + cell.fade_slope.x * cell.fade_slope.y * steps.z,
        2.0 * turn_y.y + bend.y);
    vec2 slope = vec2(dot(cell.weights, x), dot(cell.weights, y)) + steps.xy * cell.fade_slope;
    return vec3(dot(cell.weights, planes), slope);
}

// Value and gradient.
vec3 gradient_noise(vec2 point, uint key) {
    vec3 unused;
    return curved_noise(point, key, unused);
}

// One face of a cube of the lattice: value and gradient, with the point `z` away from the face.
vec4 noise_face(vec3 point, uint key, float z) {
    Cell cell = cell_at(point.xy, key);
    vec4 gx = vec4(ivec4(cell.bits >> 22u)) - 511.5;
    vec4 gy = vec4(ivec4((cell.bits >> 12u) & 1023u)) - 511.5;
    vec4 gz = vec4(ivec4((cell.bits >> 2u) & 1023u)) - 511.5;
    vec4 scale = inversesqrt(0.75 * (gx * gx + gy * gy + gz * gz));  // reaches 1 exactly
    vec4 planes = scale * (gx * cell.x + gy * cell.y + gz * z), weights = scale * cell.weights;
    vec3 slope = vec3(dot(weights, gx), dot(weights, gy), dot(weights, gz));
    return vec4(dot(cell.weights, planes), slope + vec3(blend_slope(cell, planes), 0.0));
}

const float SOLID_MAX_SLOPE = 2.6;  // bound on the gradient of `solid_noise`

// Noise in space, within 1 of zero, and its gradient.
vec4 solid_noise(vec3 point, uint key) {
    float level = floor(point.z), t = point.z - level;
    key += uint(int(level)) * STRIDE_Z;
    vec4 below = noise_face(point, key, t), above = noise_face(point, key + STRIDE_Z, t - 1.0);
    vec4 noise = mix(below, above, t * t * t * (t * (6.0 * t - 15.0) + 10.0));
    noise.w += 30.0 * t * t * (t - 1.0) * (t - 1.0) * (above.x - below.x);
    return noise;
}
