// What a pass that shades pixels writes: terrainview/render/frame/images.py describes both.

layout(location = 0) out vec4 picture;
#if SURFACES
layout(location = 1) out vec4 surfaces;
#endif

void write_surface(vec3 light, int kind) {
#if SURFACES
    surfaces = vec4(light, float(kind));
#endif
}
