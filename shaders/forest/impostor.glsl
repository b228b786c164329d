// The layout of the impostors, as in terrainview/render/forest/impostors.py.

const float VIEWS = 7.0;
const float TREE_TEXELS = 192.0, PICTURE_TEXELS = 320.0, COARSEST_LEVEL = 6.0;

// From a point in a tree's heights from its middle.
vec2 impostor_place(vec2 point) { return 0.5 + point * (TREE_TEXELS / PICTURE_TEXELS); }

// Counted from level, for the sine of an elevation.
float view_number(float rise) { return asin(clamp(rise, 0.0, 1.0)) * (VIEWS - 1.0) / 1.5707963; }

// Half the height of a tree's picture, for the cosine and sine of an elevation.
float half_height(vec2 elevation, float radius) {
    return min(0.52 * elevation.x + radius * abs(elevation.y), 0.56);
}
