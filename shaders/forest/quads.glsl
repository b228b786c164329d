// The vertices of terrainview/render/forest/quads.py.

#include "lib/log_depth.glsl"

uniform int first_quad, quads_each;  // of the draw, and of each instance in it
uniform mat4 view_projection;

const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);  // for all corners of a quad that is not drawn

int quad_index() { return first_quad + quads_each * gl_InstanceID + (gl_VertexID >> 2); }

vec2 quad_corner() { return 2.0 * vec2(gl_VertexID & 1, (gl_VertexID >> 1) & 1) - 1.0; }

vec4 list_texel(sampler2D list, int index) {
    return texelFetch(list, ivec2(index & 1023, index >> 10), 0);
}

// The depth test takes the point to be `lead` metres nearer than it is.
vec4 projected_point(vec3 position, float lead) {
    vec4 clip = view_projection * vec4(position, 1.0);
    clip.z = (2.0 * log_depth(max(abs(clip.w) - lead, 2.0 * NEAREST)) - 1.0) * clip.w;
    return clip;
}
