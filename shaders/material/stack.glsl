// A spectral texture, after Daniel Berger: layers alpha-blended, each larger over the smaller.
// They are read largest first, so that the loop can end at the first one too fine to see.

#include "material/atlas.glsl"

// terrainview/render/stacks.py fills these. A read is a layer's colour, or the relief after it.
layout(std140) uniform Stacks {
    vec4 read_frames[85];  // tiles per metre as a turn (2), slice + 256 * kind, the next's scale
    vec4 read_colors[85];  // mean colour, and the gain of the texels
    vec4 read_rests[85];  // mean colour and slope variance of this and all finer reads
    vec4 read_origins[255];  // for each projection: the eye's tile coordinates, opacity, mean alpha
};

const int READS = 17;  // to a stack, with one to end it
const float OPAQUE = 1.0, RELIEF = 2.0;
const float MIDDLE = 128.0 / 255.0;  // stands for zero in a texel

struct Texture {
    vec3 color;
    vec2 slope;  // of the fine relief, in the projection's plane
    float variance;  // of the slope that was filtered away
    float grain;  // the layers' alphas about their means, added up
    float lost_grain;  // how many layers' worth of that was filtered away
    float level;  // of the smallest layer read
    vec3 shares;  // the layers' legend colours, mixed as their colours are
};

uniform vec3 legend_colors[8];

// Neighbouring tiles are shifted against each other, but no texel is blended with another, so
// contrast stays. The waves repeat after 64 tiles, which keeps coordinates small.
vec2 break_repeat(vec2 uv, float amount, inout Ellipse ellipse) {
#if BREAK_REPEAT
    const vec4 BY_U = vec4(23.0, -9.0, 13.0, 29.0) / 64.0, BY_V = vec4(11.0, 27.0, -25.0, 17.0) / 64.0;
    vec4 rate, wave = amount * soft_wave(BY_U * uv.x + BY_V * uv.y, rate);
#if TEXTURE_FILTER == ANISOTROPIC
    vec4 along = amount * rate * (BY_U * ellipse.axis.x + BY_V * ellipse.axis.y);
    ellipse.axis += along.xz + along.yw;
#endif
    uv += wave.xz + wave.yw;
#endif
    return uv;
}

// The pixel's ellipse as the texture filter knows it.
Ellipse texture_ellipse(vec2 x, vec2 y, float span) {
#if TEXTURE_FILTER == OFF
    return Ellipse(vec2(1.0, 0.0), 0.0, 0.0);
#else
    return ellipse_of(x, y);
#endif
}

// `point` is metres from the eye in one of three projections. `traits` are the stack's number of
// layers and the amplitude of its warp.
Texture read_stack(int stack, int projection, vec2 point, Ellipse pixel, vec2 traits) {
    Texture sum = Texture(vec3(0.0), vec2(0.0), 0.0, 0.0, traits.x, 0.0, vec3(0.0));
    const float MEAN_WIDTH = 0.3818;  // tiles: where `level_for` reaches the top
    float width = mip_width(pixel) + 1e-9, uncovered = 1.0, share = 0.0, next;
    int index = stack * READS, layer = int(traits.x);
    do {
        vec4 frame = read_frames[index], origin = read_origins[3 * index + projection];
        vec4 color = read_colors[index];
        float kind = floor(frame.z / 256.0), scale = length(frame.xy), level;
        Ellipse ellipse = Ellipse(
            turn(frame.xy, pixel.axis) / scale, scale * pixel.major, scale * pixel.minor);
        vec2 uv = break_repeat(turn(frame.xy, point) + origin.xy, traits.y, ellipse);
        vec4 texel = read_tile(uv, frame.z - 256.0 * kind, ellipse, level);
        vec3 deviation = texel.rgb - MIDDLE;

        if (kind == RELIEF) {
            float gain = share * color.w;
            sum.slope += gain / scale * unturn(frame.xy, deviation.xy);
            sum.variance += square(gain) * max(0.25 * texel.z - 0.5 * dot(deviation.xy, deviation.xy), 0.0);
        } else {
            float alpha = kind == OPAQUE ? 1.0 : texel.a;
            sum.color += uncovered * origin.z * color.rgb * (alpha + color.w * deviation);
            share = uncovered * origin.z * alpha;
            uncovered -= share;
            sum.grain += texel.a - origin.w;
            sum.lost_grain -= 1.0 - smoothstep(0.5, 4.5, level);
            sum.level = level;
#if VIEW == VIEW_LAYERS
            sum.shares += share * legend_colors[--layer];
#endif
        }
        index++;
        next = frame.w;
    } while (next * width < MEAN_WIDTH);

    vec4 rest = read_rests[index];
    sum.color = clamp(sum.color + uncovered * rest.rgb, 0.0, 1.0);
    sum.variance += square(uncovered) * rest.w;
    sum.level = next < 1e19 ? TOP_LEVEL : sum.level;
    return sum;
}
