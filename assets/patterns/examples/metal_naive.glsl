// Bumpy metal with no filter. A glint that is smaller than a pixel is hit or missed by chance.

uniform float size = 1.5;  // 0.1..10  Wavelength of the largest bumps, in metres
uniform float steepness = 0.2;  // 0..0.5  Typical slope that the first octave adds
uniform float persistence = 0.8;  // 0.2..1  Each octave's slope over that of the last
uniform float polish = 0.4;  // 0.05..1  Roughness of the metal between the bumps
uniform vec3 tint = vec3(0.95, 0.64, 0.37);  // color
uniform float metallic = 1.0;  // 0..1  The lighting reads a uniform of this name

// The bumps are a sum of waves. Each is a little shorter than the last, and turned by the golden angle.
const int OCTAVES = 5, WAVES = 12;  // to an octave
const float TURN = 2.399963;
const mat2 TO_NEXT_WAVE = exp2(1.0 / float(WAVES)) * mat2(cos(TURN), sin(TURN), -sin(TURN), cos(TURN));

void surface(vec2 p, vec2 dpdx, vec2 dpdy, inout vec3 albedo, inout vec2 slope, inout float roughness) {
    albedo = tint;
    float amplitude = steepness * sqrt(2.0 / float(WAVES));  // of one wave's slope
    float decay = pow(persistence, 1.0 / float(WAVES));
    vec2 wave = vec2(6.283185 / size, 0.0);  // radians to the metre, along east and south
    for (int index = 0; index < OCTAVES * WAVES; index++) {
        wave = TO_NEXT_WAVE * wave;
        amplitude *= decay;
        slope += amplitude * normalize(wave) * cos(dot(wave, p) + float(index * index));
    }
    roughness = polish;
}
