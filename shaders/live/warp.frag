// A key frame, read between its texels.
//
// At a share t of the way between two texels, a straight line misses a curve by t (1 - t) / 2 times
// its second derivative. Alpha holds minus the sum of that derivative along x and y, so one fetch
// is nearly as sharp as a cubic filter's sixteen.

uniform sampler2D key_frame;
uniform vec2 key_size;
uniform float sharpness;  // texels to a pixel, at most 1; enlarged, the correction shows as a grid
uniform float opacity;
uniform vec4 feather;  // one over the band in which it fades out at its left, right, bottom and top

in vec2 place;

out vec4 pixel;

// A quarter if x and y curve alike. It is more, since the fetch blurs the derivative too, and
// reconstruction has blurred the key frame; tuned for the finest detail of a still.
const float RESTORING = 0.8;

void main() {
    vec4 texel = textureLod(key_frame, place, 0.0);
    vec2 between = fract(place * key_size - 0.5);
    float gain = RESTORING * sharpness * dot(between, 1.0 - between);
    pixel = vec4(texel.rgb + gain * (texel.a - 0.5), 1.0);
#if BLENDED
    vec4 inside = min((vec4(place, 1.0 - place).xzyw + 1e-3) * feather, 1.0);
    pixel.a = opacity * inside.x * inside.y * inside.z * inside.w;
#endif
}
