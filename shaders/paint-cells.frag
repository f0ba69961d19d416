// Where the tables of the columns and the rows of pixels start. An entry is the bin at the pixel's
// middle (or -1), then the first and the last bin that have only this pixel to show in.
uniform ivec2 lookups;

out vec4 color;

#ifdef COLORED
// As paint-cell-colors.frag left them.
uniform usampler2D samples;

vec4 colorOf(ivec2 cell) {
  uint bytes = texelFetch(samples, panel.xy + cell, 0).x;
  return vec4(ivec4(uvec4(bytes) >> uvec4(0, 8, 16, 24)) & 255) * (1.0 / 255.0);
}
#endif

void main() {
  ivec2 pixel = inPanel(gl_FragCoord.xy);
  ivec3 columns = ivec3(entry(lookups.x + pixel.x).xyz);
  ivec3 rows = ivec3(entry(lookups.y + pixel.y).xyz);
  if (columns.x < 0 || rows.x < 0) discard;
  color = colorOf(ivec2(columns.x, rows.x));

#ifndef COLORED
  if (columns.y == columns.z && rows.y == rows.z) return;
  // Where bins are smaller than pixels, an empty one gives way to any that is not.
  for (int row = rows.y; row <= rows.z && color.a == 0.0; row++) {
    for (int column = columns.y; column <= columns.z && color.a == 0.0; column++) {
      color = colorOf(ivec2(column, row));
    }
  }
#endif
}
