// One axis of the pixel filter, over a part of a picture that is `scale` times larger. Alpha sums
// the weights, so parts and frames can simply be added up. At a scale of one it is a copy.

#include "lib/cosine.glsl"

uniform sampler2D source;
uniform ivec2 axis;  // (1, 0) or (0, 1)
uniform ivec2 corner;  // where the source begins: in its own pixels along the axis
uniform ivec2 span;  // the first and last of its pixels that count, along the axis
uniform float scale, reach;  // the filter's, in the target's pixels
uniform float shift;  // of the source's samples along the axis, in its pixels

out vec4 result;

void main() {
    ivec2 across = ivec2(gl_FragCoord.xy) - corner;
    across -= axis * across;
    float center = scale * dot(gl_FragCoord.xy, axis) - dot(corner, axis) - 0.5 - shift;
    int index = max(int(ceil(center - scale * reach)), span.x);
    int last = min(int(floor(center + scale * reach)), span.y);
    result = vec4(0.0);
    for (; index <= last; index++) {
        float weight = exp(-0.5 * square((float(index) - center) / (scale * PIXEL_SIGMA)));
        result += weight * texelFetch(source, across + axis * index, 0);
    }
}
