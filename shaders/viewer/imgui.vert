uniform vec4 region;  // of the window that the target shows: left, top, width, height in pixels

in vec2 position;  // pixels from the top left
in vec2 corner_uv;
in vec4 corner_color;

out vec2 uv;
out vec4 tint;

void main() {
    uv = corner_uv;
    tint = corner_color;
    gl_Position = vec4(((position - region.xy) / region.zw * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
