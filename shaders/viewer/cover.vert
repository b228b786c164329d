#version 330 core

out vec2 v_uv;

// One triangle that covers the viewport.
void main() {
    v_uv = vec2(float(gl_VertexID & 1), float(gl_VertexID >> 1)) * 2.0;
    gl_Position = vec4(v_uv * 2.0 - 1.0, 0.0, 1.0);
}
