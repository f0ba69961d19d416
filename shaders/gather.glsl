// A fragment does one task: it visits the rows of a few strips that lie in one cell's windows.
// The layouts are described in src/gpu/tasks.ts, windows.ts, pages.ts and notches.ts.
uniform usampler2D tasks, windows, starts, points, values, mask;
uniform int tileColumns, pageStart;
uniform ivec2 unitExponent;
uniform vec2 unitScale;

// `offset` is from the cell's centre, in the windows' units. Rows that do not count are visited too,
// with `counts` false: to a software driver, a branch costs as much as a fetch.
void visit(int row, bool counts, vec2 offset);
void finish();

uvec4 fetch(usampler2D list, int index) {
  return texelFetch(list, ivec2(index & 2047, index >> 11), 0);
}

#ifdef PACKED
// Of the row in hand. A task is in doubt once a row has the same notch as an edge.
float packedValue;
bool isInDoubt = false;

uvec4 notches;

// Gives the word that holds the tiles of the x window.
uint openWindows(ivec2 cell) {
  uvec4 x = fetch(windows, 3 * cell.x + 2);
  notches = uvec4(x.xy, fetch(windows, 3 * cell.y + 2).xy);
  return x.w;
}

bool locate(int row, out vec2 offset) {
  uvec4 point = fetch(points, row);
  packedValue = uintBitsToFloat(point.z);
  isInDoubt = any(bvec2(isInDoubt, any(equal(point.xxyy, notches))));
  offset = vec2(0);
  bvec4 above = greaterThan(point.xxyy, notches);
  return all(notEqual(above.xz, above.yw));
}
#else
const bool isInDoubt = false;

uvec4 xBounds, yBounds;
vec3 xCentre, yCentre;
vec2 shift;

uvec4 boundsOf(int window) {
  uvec4 bounds = fetch(windows, 3 * window);
  return uvec4(keyOf(bounds.xy), keyOf(bounds.zw));
}

uint openWindows(ivec2 cell) {
  xBounds = boundsOf(cell.x);
  yBounds = boundsOf(cell.y);
  uvec4 x = fetch(windows, 3 * cell.x + 1);
  uvec4 y = fetch(windows, 3 * cell.y + 1);
  xCentre = partsOf(x.xy, unitExponent.x);
  yCentre = partsOf(y.xy, unitExponent.y);
  shift = uintBitsToFloat(uvec2(x.z, y.z));
  return x.w;
}

bool isWithin(uvec2 value, uvec4 bounds) {
  uvec2 key = keyOf(value);
  return isAbove(key, bounds.xy) != isAbove(key, bounds.zw);
}

bool locate(int row, out vec2 offset) {
  uvec4 point = fetch(points, row);
#ifdef NARROW
  point = uvec4(widened(point.x), widened(point.y));
#endif
  offset = shift;
#ifdef OFFSETS
  offset += unitScale * vec2(
    difference(partsOf(point.xy, unitExponent.x), xCentre),
    difference(partsOf(point.zw, unitExponent.y), yCentre));
#endif
  return all(bvec2(isWithin(point.xy, xBounds), isWithin(point.zw, yBounds)));
}
#endif

void gather() {
  ivec4 task = ivec4(texelFetch(tasks, ivec2(gl_FragCoord.xy), 0));
  ivec2 strips = task.zw >> 20;
  ivec2 rows = task.zw & 0xfffff;
  uint bothTiles = openWindows(task.xy);
  ivec2 tiles = ivec2(bothTiles & 0xffffu, bothTiles >> 16);

  for (int strip = strips.x; strip < strips.y; strip++) {
    ivec2 ends = tiles + strip * tileColumns;
    ivec2 run = ivec2(fetch(starts, ends.x).x, fetch(starts, ends.y).x) - pageStart;
    run = clamp(run, rows.x, rows.y);
    for (int row = run.x; row < run.y; row++) {
      vec2 offset;
      bool counts = locate(row, offset);
#ifdef MASKED
      counts = all(bvec2(counts, fetch(mask, row).x != 0u));
#endif
      visit(row, counts, offset);
    }
  }
  finish();
}
