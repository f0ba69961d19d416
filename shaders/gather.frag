// A fragment is one cell of one segment. It finds the slab's first row in the cell's x window by a
// binary search, and adds the rows from there that lie in its y window and pass the filter.

// A page of each column. X_AT and its like are defined as one of these two readers.
uniform usampler2D xs, ys, values, mask;
uniform usampler2D tested0, tested1, tested2, tested3, tested4, tested5, tested6, tested7;

float64 float64At(usampler2D column, int row) {
  return fetch(column, row).xy;
}

float64 float32At(usampler2D column, int row) {
  return widened(fetch(column, row).x);
}

// The row of cells, counted through all the grids, at which the block starts.
uniform int blockStart;

// The test of column i passes a value in any of the windows from `accepted[16 * i]`: the first alone
// for a range, and all sixteen for a list. They are written out, as a loop would count against the
// driver's limit on a fragment's turns.
#ifdef TESTS
uniform uvec4 accepted[16 * TESTS];
#endif

// A window is a stretch `(low, high]` of an axis, as the keys of its ends.
bool isInWindow(uint64 key, uvec4 window) {
  return isAbove(key, window.xy) != isAbove(key, window.zw);
}

#ifdef TESTS
bool isInRange(uint64 key, int first) {
  return isInWindow(key, accepted[first]);
}

bool isInFour(uint64 key, int first) {
  return any(bvec4(
    isInRange(key, first), isInRange(key, first + 1), isInRange(key, first + 2), isInRange(key, first + 3)));
}

bool isInList(uint64 key, int first) {
  return any(bvec4(
    isInFour(key, first), isInFour(key, first + 4), isInFour(key, first + 8), isInFour(key, first + 12)));
}
#endif

bool passesFilter(int row) {
  bvec4 tests = bvec4(true);
  bvec4 moreTests = bvec4(true);
#ifdef MASKED
  if (fetch(mask, row).x == 0u) return false;
#endif
#ifdef TEST0
  tests[0] = TEST0(keyOf(TESTED0_AT(tested0, row)), 0);
#endif
#ifdef TEST1
  tests[1] = TEST1(keyOf(TESTED1_AT(tested1, row)), 16);
#endif
#ifdef TEST2
  tests[2] = TEST2(keyOf(TESTED2_AT(tested2, row)), 32);
#endif
#ifdef TEST3
  tests[3] = TEST3(keyOf(TESTED3_AT(tested3, row)), 48);
#endif
#ifdef TEST4
  moreTests[0] = TEST4(keyOf(TESTED4_AT(tested4, row)), 64);
#endif
#ifdef TEST5
  moreTests[1] = TEST5(keyOf(TESTED5_AT(tested5, row)), 80);
#endif
#ifdef TEST6
  moreTests[2] = TEST6(keyOf(TESTED6_AT(tested6, row)), 96);
#endif
#ifdef TEST7
  moreTests[3] = TEST7(keyOf(TESTED7_AT(tested7, row)), 112);
#endif
  return all(tests) && all(moreTests);
}

int firstRowAbove(uint64 key, int low, int high) {
  while (low < high) {
    int middle = (low + high) >> 1;
    if (isAbove(keyOf(X_AT(xs, middle)), key)) high = middle;
    else low = middle + 1;
  }
  return low;
}

// `centre` is a float64, and then the shift that undoes its rounding.
float offsetOf(float64 value, uvec4 centre, float64 unit) {
  return quotient(subtract(value, centre.xy), unit) + uintBitsToFloat(centre.z);
}

void main() {
  int index = partialIndex();
  Segment segment = segmentAt(min(index / gridSize.x, dispatch.y - 1));
  int stackRow = blockStart + segment.cellRow;
  ivec2 cell = ivec2(index % gridSize.x, stackRow % gridSize.y);

  int entry = 3 * (stackRow / gridSize.y);
  ivec4 grid = ivec4(fetch(table, entry));
  int xEntry = ((cell.y & 1) == 0 ? grid.x : grid.y) + 2 * min(cell.x, grid.w - 1);
  int yEntry = grid.z + 2 * cell.y;
  uvec4 xWindow = fetch(table, xEntry);
  uvec4 yWindow = fetch(table, yEntry);
  Row found = Row(ZERO, vec2(0.0), uvec4(0u));
#ifdef OFFSETS
  uvec4 units = fetch(table, entry + 1);
  uvec4 xCentre = fetch(table, xEntry + 1);
  uvec4 yCentre = fetch(table, yEntry + 1);
  found.parameters = fetch(table, entry + 2);
#endif

  Partial partial = start();
  // Nothing is gathered past the dispatch's last segment, or past a narrow grid's last column.
  bool isCell = index < dispatch.y * gridSize.x && cell.x < grid.w;
  int end = segment.firstRow + (isCell ? segment.rows : 0);
  for (int row = firstRowAbove(xWindow.xy, segment.firstRow, end); row < end; row++) {
    float64 x = X_AT(xs, row);
    if (isAbove(keyOf(x), xWindow.zw)) break;
    float64 y = Y_AT(ys, row);
    if (!isInWindow(keyOf(y), yWindow)) continue;
    if (!passesFilter(row)) continue;
#ifdef OFFSETS
    found.offset = vec2(offsetOf(x, xCentre, units.xy), offsetOf(y, yCentre, units.zw));
#endif
#ifdef HEXAGONS
    if (!isInHexagon(cell, found.offset, x, y, found.parameters, units)) continue;
#endif
#ifdef VALUE_AT
    found.value = VALUE_AT(values, row);
#endif
    addRow(partial, found);
  }
  store(toStored(partial));
}
