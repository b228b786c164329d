// What a card or an impostor adds to the trees' layer. All of it is premultiplied.

layout(location = 0) out vec4 layer_light;
layout(location = 1) out vec4 layer_depth;

// `range` is the distance and its inverse, in units of `tree_height`, which half floats can hold.
void write_layer(vec3 light, vec2 range, float coverage) {
    layer_light = vec4(light, coverage);
    layer_depth = vec4(range * coverage, 0.0, coverage);
}
