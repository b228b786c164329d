// The layout of the impostors: pictures of each tree from VIEWS elevations, level to straight down.

const float VIEWS = 7.0;
const float TREE_TEXELS = 192.0, PICTURE_TEXELS = 320.0, COARSEST_LEVEL = 6.0;

// From a point in a tree's heights from its middle.
vec2 impostor_place(vec2 point) { return 0.5 + point * (TREE_TEXELS / PICTURE_TEXELS); }

// Counted from level, for the sine of an elevation.
float view_number(float rise) { return asin(clamp(rise, 0.0, 1.0)) * (VIEWS - 1.0) / 1.5707963; }

// A corner of a quad around a tree's picture, for the cosine and sine of an elevation. From the side
// a conifer narrows towards its top.
vec2 outline_corner(vec2 corner, vec2 elevation, float radius, float broadleaf) {
    float rise = abs(elevation.y), foot = min(0.52 * elevation.x + radius * rise, 0.56);
    float top = max(0.51 * elevation.x + mix(0.25, 0.75, broadleaf) * radius * rise, radius * rise);
    float taper = (1.0 - broadleaf) * (1.0 - rise * rise);
    vec2 widths = radius * (1.0 + taper * vec2(0.22, -0.82));
    return corner * (corner.y > 0.0 ? vec2(widths.y, min(top, 0.56)) : vec2(widths.x, foot));
}
