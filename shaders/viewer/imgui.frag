uniform sampler2D image;

in vec2 uv;
in vec4 tint;

out vec4 pixel;

void main() {
    // The bias is too small to see. It keeps llvmpipe 22 off its shortcut for plain rectangles,
    // which leaves holes of 64 pixels in the loupe.
    pixel = tint * texture(image, uv, -0.01);
}
