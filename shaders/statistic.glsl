// A task's partial statistic. src/gpu/reduce.ts describes the channels.
out vec4 partial;

float count = 0.0, chosenRow = -1.0, sum = 0.0, carry = 0.0, squares = 0.0;
int exponent = 1, pivotExponent = 2047;
uvec2 best = uvec2(0);
vec3 pivot = vec3(0);

// Kahan's summation.
void addCompensated(float term) {
  term = FENCE(term - carry);
  float total = FENCE(sum + term);
  carry = FENCE(total - sum) - term;
  sum = total;
}

// Sums are of distances from a pivot, which is within a factor of two of the least size so far,
// and in units that follow the greatest. So no offset, outlier or magnitude costs precision.
bool addToSums(uvec2 value, bool counts) {
  value &= -uint(counts);
  int own = exponentOf(value);
  float shrink = twoTo(min(exponent - own, 0));
  exponent = max(exponent, own);
  pivot *= shrink;
  sum *= shrink;
  vec3 parts = partsOf(value, exponent);
  float term = difference(parts, pivot);
#ifdef SQUARES
  float fromMean = term - sum / max(count, 1.0);
  squares *= shrink * shrink;
  squares += float(counts) * fromMean * fromMean * count / (count + 1.0);
#endif
  own |= 2047 * int(!counts);
  bool isPivot = own < pivotExponent;
  pivotExponent = min(own, pivotExponent);
  pivot = PICK(bvec3(isPivot), parts, pivot);
  term *= PICK(isPivot, -count, float(counts));
  carry *= shrink;
  addCompensated(term);
  return isPivot;
}

void add(int row, bool counts) {
  bool isChosen = false;
#ifdef PACKED
  addCompensated(float(counts) * packedValue);
#elif defined(ROUNDED)
  addCompensated(float(counts) * uintBitsToFloat(fetch(values, row).x));
#elif defined(SUMS)
  isChosen = addToSums(fetch(values, row).xy, counts);
#endif
#ifdef EXTREME
  uvec2 key = keyOf(fetch(values, row).xy);
#ifdef LEAST
  key = ~key;
#endif
  key &= -uint(counts);
  isChosen = isAbove(key, best);
  best ^= (best ^ key) & -uint(isChosen);
#endif
  chosenRow = PICK(isChosen, float(row), chosenRow);
  count += float(counts);
}

vec4 summary() {
  return vec4(count + float(exponent << 12), chosenRow, sum, squares);
}
