// HLSL's functions that GLSL has under no name. terrainview/glsl/functions.py lists them.

#define HLSL_FOR_TYPE(T) \
    T host0saturate(T v) { return clamp(v, 0.0, 1.0); } \
    T host0rcp(T v) { return 1.0 / v; } \
    T host0log10(T v) { return log2(v) / log2(10.0); } \
    T host0mad(T a, T b, T c) { return a * b + c; } \
    T host0fmod(T a, T b) { return a - b * trunc(a / b); }  // unlike mod, it has the sign of a

// An HLSL matrix is held transposed, so the factors change places.
#define HLSL_FOR_SIZE(V, M) \
    HLSL_FOR_TYPE(V) \
    V host0fmod(V a, float b) { return host0fmod(a, V(b)); } \
    V host0mul(M a, V b) { return b * a; } \
    V host0mul(V a, M b) { return b * a; } \
    M host0mul(M a, M b) { return b * a; }

HLSL_FOR_TYPE(float)
HLSL_FOR_SIZE(vec2, mat2)
HLSL_FOR_SIZE(vec3, mat3)
HLSL_FOR_SIZE(vec4, mat4)
