// The twelve edges of a patch's bounding box.

in vec3 low, high;  // from the eye
in vec3 tint;

uniform mat4 view_projection;

out vec3 color;

void main() {
    int edge = gl_VertexID / 2, axis = edge / 4;
    vec3 corner = vec3(gl_VertexID & 1, edge & 1, (edge >> 1) & 1);
    corner = axis == 0 ? corner : axis == 1 ? corner.yxz : corner.zyx;
    gl_Position = view_projection * vec4(mix(low, high, corner), 1.0);
    gl_Position.z = gl_Position.w - 0.02;  // clips at 1 cm
    color = tint;
}
