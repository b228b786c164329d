// Positions in shaders are metres east, up and south of the eye.

uniform vec3 ray_corner;  // to the target's bottom left corner, on a screen one metre ahead
uniform vec3 ray_x, ray_y;  // one pixel's step on that screen
uniform float pixel_size;  // its length
uniform float eye_altitude;
uniform vec2 pixel_step;  // one over the target's size

vec3 ray_through(vec2 pixel) { return ray_corner + pixel.x * ray_x + pixel.y * ray_y; }
