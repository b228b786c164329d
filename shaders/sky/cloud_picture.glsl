// Reads the picture of the clouds, for a pixel whose surface has the inverse depth `near`.

#include "frame/inverse_depth.glsl"
#include "sky/cloud_map.glsl"

uniform sampler2D cloud_picture;
uniform vec2 cloud_picture_step;  // of one pixel
uniform vec3 cloud_grid;  // the pixel of the first texel, and pixels to a texel

vec4 cloud_texel_at(vec2 pixel) {
    return textureLod(
        cloud_picture, (pixel - cloud_grid.xy + 0.5 * cloud_grid.z) * cloud_picture_step, 0.0);
}

vec4 clouds_before(vec2 pixel, float near) {
#if !CLOUD_VOLUME
    // A flat layer thins out where the ground comes near it.
    float gap = abs(cloud_height) * (ray_through(pixel).y / (cloud_height * max(near, 1e-12)) - 1.0);
    return cloud_texel_at(pixel) * smoothstep(0.0, CLOUD_DEPTH, gap);
#elif ON_SILHOUETTE
    // Of the four texels around, those count whose rays ended where this pixel's does. Else a cloud
    // would spread over the ridge before it, which the smoothing of edges then does again.
    vec2 place = (pixel - cloud_grid.xy) / cloud_grid.z, first = floor(place + 0.25);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int i = 0; i < 4; i++) {
        vec2 texel = first + vec2(i & 1, i >> 1), there = cloud_grid.xy + texel * cloud_grid.z;
        vec2 shares = max(1.0 - abs(texel - place), 0.02);
        float other = inverse_depth_at(there), apart = abs(other - near) / (other + near + 1e-12);
        float weight = shares.x * shares.y / (square(apart) + 1e-3);
        sum += weight * cloud_texel_at(there);
        total += weight;
    }
    return sum / total;
#elif TEXTURE_FILTER != 0 && !COARSE_CLOUDS
    // A ray samples the light at a point. These taps are a little wider than the reference's
    // Gaussian, which also hides the steps of the march.
    const vec2 TAP = vec2(0.35, -0.35);
    return 0.25 * (cloud_texel_at(pixel + TAP.xx) + cloud_texel_at(pixel + TAP.xy)
        + cloud_texel_at(pixel + TAP.yx) + cloud_texel_at(pixel + TAP.yy));
#else
    return cloud_texel_at(pixel);
#endif
}
