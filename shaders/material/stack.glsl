// A spectral texture, after Daniel Berger: layers alpha-blended, each larger over the smaller.
// They are read largest first, so that the loop can end at the first one too fine to see.

#include "material/atlas.glsl"

// terrainview/render/caches/stacks.py fills these. A read is a layer's colour, or the relief after it.
layout(std140) uniform Stacks {
    // Tiles per metre as a turn (2); slice + 256 * kind + the amplitude of the warp; and the pixel
    // width, in metres, at which the next read is only its mean.
    vec4 read_frames[85];
    vec4 read_colors[85];  // mean colour, and the gain of the texels
    vec4 read_rests[85];  // mean colour and slope variance of this and all finer reads
    vec4 read_origins[255];  // for each projection: the eye's tile coordinates, opacity, layer
};

const int READS = 17;  // to a stack, with one to end it
const float OPAQUE = 1.0, RELIEF = 2.0;
const float MIDDLE = 128.0 / 255.0;  // stands for zero in a texel

struct Texture {
    vec3 color;
    vec2 slope;  // of the fine relief, in the projection's plane
    float variance;  // of the slope that was filtered away
    float level;  // of the smallest layer
    vec3 shares;  // the layers' legend colours, mixed as their colours are
};

const Texture NO_TEXTURE = Texture(vec3(0.0), vec2(0.0), 0.0, 0.0, vec3(0.0));

uniform vec3 legend_colors[8];

// Neighbouring tiles are shifted against each other, but no texel is blended with another, so
// contrast stays. The waves repeat after 64 tiles, which keeps coordinates small.
vec2 break_repeat(vec2 uv, float amount, inout Ellipse ellipse) {
#if BREAK_REPEAT
    // Cycles a tile of four waves, which share no factor and run four ways.
    const vec4 BY_U = vec4(23.0, -9.0, 13.0, 29.0) / 64.0,
               BY_V = vec4(11.0, 27.0, -25.0, 17.0) / 64.0;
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
Ellipse texture_ellipse(vec2 x, vec2 y) {
#if TEXTURE_FILTER == OFF
    return Ellipse(vec2(1.0, 0.0), 0.0, 0.0);
#else
    return ellipse_of(x, y);
#endif
}

// `point` is metres from the eye in one of three projections.
vec4 read_texel(vec4 frame, vec2 origin, vec2 point, Ellipse pixel, out float level) {
    float scale = length(frame.xy);
    Ellipse ellipse =
        Ellipse(turn(frame.xy, pixel.axis) / scale, scale * pixel.major, scale * pixel.minor);
    vec2 uv = break_repeat(turn(frame.xy, point) + origin, fract(frame.z), ellipse);
    return read_tile(uv, float(int(frame.z) & 255), ellipse, level);
}

uniform float grain_mean;

const float GRAIN_LEVELS = 5.0;  // mip levels over which an alpha's deviation is lost. Tuned.

// One read's alpha about its mean, and the share of its deviation that was filtered away.
vec2 read_alpha(int index, int projection, vec2 point, Ellipse pixel) {
    float level;
    vec4 texel = read_texel(
        read_frames[index], read_origins[3 * index + projection].xy, point, pixel, level);
    return vec2(texel.a - grain_mean, saturate(level / GRAIN_LEVELS));
}

// Adds a stack to a sum: its colour and slope `shown` times, and the rest `weight` times.
void add_stack(
    inout Texture sum, float shown, float weight, int stack, int projection, vec2 point, Ellipse pixel) {
    float width = mip_width(pixel), uncovered = 1.0, share = 0.0;
    bool more;
    int index = stack * READS, read = 0;
    do {
        float level;
        vec4 frame = read_frames[index], origin = read_origins[3 * index + projection];
        bool relief = floor(frame.z / 256.0) == RELIEF, opaque = floor(frame.z / 256.0) == OPAQUE;
        more = width < frame.w;
        vec4 texel = read_texel(frame, origin.xy, point, pixel, level), color = read_colors[index];
        vec3 deviation = texel.rgb - MIDDLE;

        float bump = relief ? share * color.w : 0.0;  // as strong as its layer shows
        sum.slope += shown * bump * unturn(normalize(frame.xy), deviation.xy);
        sum.variance +=
            weight * square(bump) * max(0.25 * texel.z - 0.5 * dot(deviation.xy, deviation.xy), 0.0);

        float alpha = opaque ? 1.0 : texel.a, opacity = uncovered * origin.z;
        sum.color += shown * opacity * color.rgb * (alpha + color.w * deviation);
        share = opacity * alpha;
        uncovered -= share;
        sum.level += opaque ? weight * (level - TOP_LEVEL) : 0.0;
#if VIEW == VIEW_LAYERS
        sum.shares += weight * share * legend_colors[int(origin.w)];
#endif
        index++;
    } while (++read < READS && more);

    vec4 rest = read_rests[min(index, 84)];  // llvmpipe 22 misreads it by the bare index
    sum.color += shown * uncovered * rest.rgb;
    sum.variance += weight * square(uncovered) * rest.w;
    sum.level += weight * TOP_LEVEL;
}
