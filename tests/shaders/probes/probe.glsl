// A probe computes one row of results from each row that the test gives it.

uniform sampler2D rows;

out vec4 result;

vec4 given() { return texelFetch(rows, ivec2(gl_FragCoord.xy), 0); }
