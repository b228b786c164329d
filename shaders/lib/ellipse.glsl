// The ellipse that a round pixel becomes under a linear map.

struct Ellipse {
    vec2 axis;  // unit vector along the long axis
    float major, minor;  // lengths that one pixel covers
};

// `x` and `y` are the images of one pixel's step along the screen's axes.
Ellipse ellipse_of(vec2 x, vec2 y) {
    float scale = max(max(abs(x.x), abs(x.y)), max(abs(y.x), abs(y.y))) + 1e-12;
    x /= scale;  // fourth powers follow
    y /= scale;
    vec2 diagonal = x * x + y * y;
    float mixed = x.x * x.y + y.x * y.y, lean = 0.5 * (diagonal.x - diagonal.y);
    float spread = sqrt(lean * lean + mixed * mixed) + 1e-12;
    float major = sqrt(0.5 * (diagonal.x + diagonal.y) + spread);
    vec2 axis = lean > 0.0 ? vec2(lean + spread, mixed) : vec2(mixed, spread - lean);
    return Ellipse(normalize(axis), scale * major, scale * abs(x.x * y.y - x.y * y.x) / major);
}
