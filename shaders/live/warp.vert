// A point of a key frame, as the present camera sees it. Positions are divided by their depth in the
// key frame, so that the sky, at an inverse depth of zero, needs no case of its own.

// All as x, y and w of the present clip space.
uniform vec3 corner, across, upward;  // the key frame's screen, one metre ahead of its eye
uniform vec3 old_eye;
uniform vec3 drift;  // of the clouds since then

in vec4 point;  // its place in the key frame, from 0 to 1; inverse depth; 1 for sky

out vec2 place;

void main() {
    place = point.xy;
    vec3 ray = corner + point.x * across + point.y * upward;
    vec3 clip = ray + point.z * (old_eye + point.w * drift);
    gl_Position = vec4(clip.xy, 0.0, clip.z);
}
