// What a pass that shades pixels writes: tone-mapped linear colour.

out vec4 picture;
