// A picture on the ground. Near the eye, a material's finer layers add the detail that it lacks.

#include "ground/site.glsl"
#include "material/cover.glsl"

uniform sampler2D drape;  // premultiplied by its alpha
uniform vec2 drape_eye, drape_scale;  // the eye's texture coordinates, and their change a metre
uniform int drape_materials;  // how many there are to choose from

// By eye: a photo is already lit, and keeps about its brightness in our sun at this albedo.
const float DRAPE_ALBEDO = 0.7;
// A layer's tile spans this many of the picture's texels as it fades out. Its coarsest waves are
// about a quarter of the tile, so a larger one would repaint what the picture does show.
const vec2 DETAIL_TEXELS = vec2(6.0, 24.0);
// By eye: in a material a layer shows through about this share of those above it, and the detail
// changes the picture's brightness by at most this share.
const float LAYER_SHARE = 0.6, MOST_CONTRAST = 0.7;

// The picture over the pixel's footprint, filtered as the spectral layers are.
vec4 drape_color(Surface surface) {
    vec2 size = vec2(textureSize(drape, 0)), uv = drape_eye + surface.position.xz * drape_scale;
    vec2 x = surface.step_x.xz * drape_scale * size, y = surface.step_y.xz * drape_scale * size;
#if TEXTURE_FILTER == OFF
    vec4 color = textureLod(drape, uv, 0.0);
#elif TEXTURE_FILTER == ANISOTROPIC
    Ellipse pixel = ellipse_of(x, y);
    float width = max(max(pixel.minor, pixel.major / tapped_widths()), 1.0);  // of one tap
    float left = sqrt(max(square(pixel.major) - square(width), 0.0));  // for the taps to cover
    int taps = int(clamp(ceil(1.0 + left / (WIDTHS_PER_TAP * width)), 1.0, tap_limit));
    vec4 rule = tap_rules[taps], color = vec4(0.0);
    vec2 sigma = PIXEL_SIGMA * left * pixel.axis / size;
    float total = 0.0;
    for (int i = 0; i < taps; i++) {
        float place = rule.x + float(i) * rule.y, weight = tap_weight(rule, place);
        color += weight * textureLod(drape, uv + place * sigma, log2(width));
        total += weight;
    }
    color /= total;
#else
    vec4 color = textureLod(drape, uv, log2(max(ellipse_of(x, y).major, 1.0)));
#endif
    // Where it covers part of the map, its edge is as soft as a pixel. One texel of slack keeps a
    // picture that ends with the map from fading there.
    vec2 within = (0.5 - abs(uv - 0.5)) * size + 1.0;
    vec2 covered = clamp(0.5 + within / (abs(x) + abs(y) + 1e-6), 0.0, 1.0);
    return color * covered.x * covered.y;
}

// The material whose mean colour is nearest, in about equal steps of lightness.
int material_like(vec3 color) {
    vec3 root = sqrt(color);
    vec4 reds = sqrt(mean_reds) - root.r, greens = sqrt(mean_greens) - root.g;
    vec4 blues = sqrt(mean_blues) - root.b;
    vec4 misses = reds * reds + greens * greens + blues * blues;
    int best = 0;
    for (int i = 1; i < drape_materials; i++) best = misses[i] < misses[best] ? i : best;
    return best;
}

// The relative change of brightness, and the slope, of a stack's layers that are finer than the
// picture. Both have a mean of zero, so from afar the picture is left as it is.
vec3 missing_detail(int stack, int side, vec2 point, Ellipse pixel) {
    vec2 texels_per_metre = drape_scale * vec2(textureSize(drape, 0));
    float density = min(texels_per_metre.x, texels_per_metre.y), width = mip_width(pixel);
    vec3 sum = vec3(0.0);
    float widest = 1e30;
    for (int read = 0; read < READS && width < widest; read++) {
        int index = stack * READS + read;
        vec4 frame = read_frames[index], origin = read_origins[3 * index + side];
        float level, kind = floor(frame.z / 256.0);
        float gain = read_colors[index].w * falloff(DETAIL_TEXELS, density / length(frame.xy));
        vec3 deviation = gain * (read_texel(frame, origin.xy, point, pixel, level).rgb - MIDDLE);
        sum += kind == RELIEF ? vec3(0.0, unturn(normalize(frame.xy), deviation.xy))
                              : vec3(origin.z * dot(deviation, LUMA), 0.0, 0.0);
        widest = frame.w;
    }
    return LAYER_SHARE * sum;
}

Cover draped(Cover under, Site site) {
    Surface ground = site.ground;
    vec4 color = drape_color(ground);
    vec3 albedo = DRAPE_ALBEDO * color.rgb, tilt = vec3(0.0);
#if PATTERN == PATTERN_NONE && MATERIALS > 0
    vec2 slope = site.relief.broad_slope;
    float confidence;
    int side = projection_of(vec3(-slope.x, 1.0, -slope.y), site.relief.variance, confidence);
    Ellipse pixel = texture_ellipse(projected(ground.step_x, side), projected(ground.step_y, side));
    vec3 detail = confidence
        * missing_detail(material_like(albedo), side, projected(ground.position, side), pixel);
    albedo *= 1.0 + detail.x * inversesqrt(1.0 + square(detail.x / MOST_CONTRAST));
    tilt = side == 0 ? vec3(detail.y, 0.0, detail.z)
        : side == 1 ? vec3(0.0, -detail.z, detail.y) : vec3(detail.y, -detail.z, 0.0);
#endif
    under.albedo = min(albedo + (1.0 - color.a) * under.albedo, 1.0);
    under.tilt = mix(under.tilt, tilt, color.a);
    under.gloss *= 1.0 - color.a;
    under.evenness = mix(under.evenness, 1.0, color.a);
    return under;
}
