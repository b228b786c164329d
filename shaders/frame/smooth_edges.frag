// Smooths a silhouette: the reference's Gaussian is laid over the rows of the inverse depth buffer, and
// each row takes the colour of the pixel above or below whose surface it lies on.

#include "frame/inverse_depth.glsl"
#include "lib/math.glsl"

uniform sampler2D picture;
uniform float haze_range;  // metres at which the air has veiled most of the ground

out vec4 result;

// The share of the Gaussian beyond the last row that is looked at: the normal distribution
// beyond two sigma, and the first two terms of Taylor's series over half a row.
const float TAIL = 0.0228 + 0.054 / float(ROWS) + 0.035 / float(ROWS * ROWS);

const float GAUSSIAN_PEAK = 0.798;  // 1 / (sigma sqrt(2 pi)), for the pixel's sigma of a half
// The share of each neighbouring column, and of `haze_range` at which clearness is a quarter. Tuned.
const float SIDE_SHARE = 0.2, HAZE_SHARE = 0.6;

// A measure of distance that changes as the ground's colour does.
float clearness(float near) { return square(near / (near + HAZE_SHARE / haze_range)); }

vec4 picture_at(vec2 shift) {
    vec2 pixel = clamp(gl_FragCoord.xy + shift, vec2(0.5), 1.0 / pixel_step - 0.5);
    return texelFetch(picture, ivec2(pixel), 0);
}

void main() {
    vec3 plane = plane_at(gl_FragCoord.xy), own = picture_at(vec2(0.0)).rgb;
    float tolerance = break_tolerance(plane) + 1e-12;

    vec3 sum = vec3(0.0);
    int x = -1;
    do {
        // Pixels on this pixel's own surface are filtered already, and must not blur it.
        vec3 colors[3];
        float depths[3];
        for (int y = 0; y < 3; y++) {
            vec2 shift = vec2(x, y - 1);
            float near = inverse_depth_at(gl_FragCoord.xy + shift);
            float off_plane = abs(near - plane.x - dot(plane.yz, shift)) / tolerance;
            float foreign = (near > 0.0) != (plane.x > 0.0) ? 1.0 : smoothstep(1.0, 2.0, off_plane);
            colors[y] = foreign * (picture_at(shift).rgb - own);
            depths[y] = clearness(near);
        }

        // The shares of the Gaussian that lie on the lower and on the upper pixel's surface.
        vec2 gaps = vec2(depths[0], depths[2]) - depths[1], shares = vec2(TAIL);
        gaps += vec2(equal(gaps, vec2(0.0)));
        for (int row = 1; row < ROWS; row++) {
            float place = float(row) / float(ROWS);
            vec2 found = vec2(
                clearness(inverse_depth_at(gl_FragCoord.xy + vec2(x, -place))),
                clearness(inverse_depth_at(gl_FragCoord.xy + vec2(x, place))));
            float weight = GAUSSIAN_PEAK * exp(-2.0 * place * place) / float(ROWS);
            shares += weight * clamp((found - depths[1]) / gaps, 0.0, 1.0);
        }
        vec3 column =
            colors[1] + shares.x * (colors[0] - colors[1]) + shares.y * (colors[2] - colors[1]);
        sum += (x == 0 ? 1.0 - 2.0 * SIDE_SHARE : SIDE_SHARE) * column;
    } while (++x < 2);
    result = vec4(own + sum, 1.0);
}
