// Paints rectangular cells: from their colours where COLORED is defined, and else from their values.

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
#else
// The rank of a bin to one side of a pixel, far enough away to be no part of a feature within it.
int rankBeside(ivec2 first, ivec2 away) {
  ivec2 cell = first + away;
  if (cell.x < 0 || cell.x >= fieldSize.x) cell.x = first.x - away.x;
  if (cell.y < 0 || cell.y >= fieldSize.y) cell.y = first.y - away.y;
  int rank;
  colorOf(clamp(cell, ivec2(0), fieldSize - 1), rank);
  return rank;
}

int contrastOf(int rank, int ground) {
  if (rank < 0) return -1;
  return rank >= ground ? 2 * (rank - ground) + 1 : 2 * (ground - rank);
}
#endif

void main() {
  ivec2 pixel = inPanel(gl_FragCoord.xy);
  ivec3 columns = ivec3(entry(lookups.x + pixel.x).xyz);
  ivec3 rows = ivec3(entry(lookups.y + pixel.y).xyz);
  if (columns.x < 0 || rows.x < 0) discard;

#ifdef COLORED
  color = colorOf(ivec2(columns.x, rows.x));
#else
  int rank;
  color = colorOf(ivec2(columns.x, rows.x), rank);
  ivec2 first = ivec2(columns.y, rows.y);
  ivec2 away = 3 * (ivec2(columns.z, rows.z) - first);
  if (away == ivec2(0)) return;

  // Of the bins in a pixel, the one that stands out most from those around shows.
  int ground = min(rankBeside(first, -away), rankBeside(first, away));
  int most = contrastOf(rank, ground);
  // The field bounds the loops too, since a table whose upload failed may hold anything.
  ivec2 from = max(first, 0);
  ivec2 to = min(ivec2(columns.z, rows.z), fieldSize - 1);
  for (int row = from.y; row <= to.y; row++) {
    for (int column = from.x; column <= to.x; column++) {
      vec4 own = colorOf(ivec2(column, row), rank);
      int contrast = contrastOf(rank, ground);
      if (contrast > most) color = own;
      most = max(most, contrast);
    }
  }
#endif
}
