// Takes the ground's altitudes back out of a cascade, when only its shadows must be baked again.

uniform sampler2D source;
uniform ivec2 corner;  // where the cascade begins in the atlas

out float altitude;

void main() {
    altitude = texelFetch(source, ivec2(gl_FragCoord.xy) + corner, 0).w;
}
