// Paints over the pixels where a user's pattern was not finite. Light and air would dull them.

uniform sampler2D user_albedo;

out vec4 result;

void main() {
    vec4 albedo = texelFetch(user_albedo, ivec2(gl_FragCoord.xy), 0);
    if (albedo.a > 0.5) discard;
    result = vec4(albedo.rgb, 1.0);
}
