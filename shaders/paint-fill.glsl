// The colour of a cell. Values are compared with the breaks in float64, so it is the key's colour
// however near a break the value lies.

// An array with a texel a cell, from `fieldStart`: a float64, or if `hasColors` a byte a channel.
uniform usampler2D field;
uniform int fieldStart;
uniform ivec2 fieldSize;
uniform bool hasColors;
// Where the keys of the stops are in the table, and how many there are; then where the premultiplied
// colours are, one for each number of stops that a value can lie above.
uniform ivec3 stops;
// Where the counts of several groups are mixed: their place in the table, and their number. An entry
// is a group's colour, raised to `gamma`, and the start of its counts in `field`.
uniform ivec2 groups;
uniform float gamma;
uniform bool isDominant;

int rankOf(float64 value) {
  uint64 key = keyOf(value);
  int low = 0;
  int high = stops.y;
  while (low < high) {
    int middle = (low + high) >> 1;
    if (isAbove(key, fetch(table, stops.x + middle).xy)) low = middle + 1;
    else high = middle;
  }
  return low;
}

// As `groupColors` in src/panels/group-mix.ts. The total is left in `value`.
vec3 mixedColorOf(int cell, inout float64 value) {
  vec3 weighted = vec3(0.0);
  vec3 dominant = vec3(0.0);
  uint total = 0u;
  uint largest = 0u;
  for (int group = groups.x; group < groups.x + groups.y; group++) {
    uvec4 words = fetch(table, group);
    uvec4 bin = fetch(field, int(words.w) + cell);
    uint count = bin.xy == NOT_A_NUMBER ? 0u : bin.z;
    weighted += float(count) * uintBitsToFloat(words.xyz);
    if (count > largest) dominant = uintBitsToFloat(words.xyz);
    largest = max(largest, count);
    total += count;
    value = total == 0u ? NOT_A_NUMBER : fromCount(total);
  }
  return isDominant ? dominant : weighted / float(max(total, 1u));
}

// `rank` is as `cellRanker` in src/render/raster/cells.ts gives it.
vec4 colorOf(ivec2 cell, out int rank) {
  int index = cell.x + cell.y * fieldSize.x;
  uvec2 words = fetch(field, fieldStart + index).xy;
  vec4 color;
  if (hasColors) {
    color = vec4(uvec4(words.x) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
    color.rgb *= color.a;
  } else {
    vec3 mixed = mixedColorOf(index, words);
    rank = rankOf(words);
    color = isAbove(sizeOf(words), INFINITE) ? vec4(0.0) : entry(stops.z + rank);
    if (groups.y > 0) color = vec4(pow(max(mixed, 1e-9), vec3(1.0 / gamma)), 1.0) * color.a;
  }
  if (hasColors || groups.y > 0) rank = int(255.0 * color.a + 0.5);
  if (color.a == 0.0) rank = -1;
  return color;
}

vec4 colorOf(ivec2 cell) {
  int rank;
  return colorOf(cell, rank);
}
