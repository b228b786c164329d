// A pattern for TerrainView. Edit it in any editor and save: the viewer shows it at once.
// `terrainview measure THIS_FILE` says how far it is from the true picture.

// These give you filtered tools. docs/pattern-reference.md lists their functions.
// #include "terrainview/cosine.glsl"
// #include "terrainview/footprint.glsl"
// #include "terrainview/noise.glsl"

// Each uniform becomes a control. Its comment gives the range, or the word color, and the help.
uniform float spacing = 1.0;  // 0.1..10  Metres from one dot to the next
uniform float radius = 0.3;  // 0..0.5  Radius of a dot, as a share of the spacing
uniform bool filtered = true;  // Switch it off, and watch the distance shimmer
uniform vec3 ink = vec3(0.03, 0.13, 0.4);  // color
uniform vec3 paper = vec3(0.9, 0.86, 0.76);  // color

// p: metres east and south. dpdx, dpdy: how p changes over one pixel. Returns linear albedo.
vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) {
    vec2 from_centre = fract(p / spacing) - 0.5;
    float inside = radius - length(from_centre);
    float covered = step(0.0, inside);

    if (filtered) {
        // Soften the edge by as much as `inside` changes over a pixel.
        vec2 outward = normalize(from_centre + 1e-9) / spacing;
        float blur = length(vec2(dot(outward, dpdx), dot(outward, dpdy))) + 1e-6;
        covered = smoothstep(-blur, blur, inside);

        // Once a pixel holds several dots, only their mean is left.
        float dots_per_pixel = max(length(dpdx), length(dpdy)) / spacing;
        covered = mix(covered, 3.14159265 * radius * radius, smoothstep(0.2, 0.9, dots_per_pixel));
    }
    return mix(paper, ink, covered);
}
