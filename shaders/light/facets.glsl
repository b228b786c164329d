// What lighting takes and gives.

// The slopes within a pixel.
struct Facets {
    vec3 normal;  // of their mean
    float variance;  // about it, along one axis
};

// The shares of the sun and of the sky that reach a point.
struct Shade {
    float sun, sky;
};

const Shade UNSHADED = Shade(1.0, 1.0);

// The light that a pixel sends towards the eye, before tone mapping.
struct Radiance {
    vec3 light;
    float evenness;  // the share of the pixel that it comes from, as with flecks of snow
    vec3 glint;  // further light in the sun's mirror images
    float glitter;  // the share of the pixel that those cover
};
