uniform sampler2D image;

in vec2 screen;

out vec4 pixel;

void main() {
    pixel = texture(image, screen);
}
