// A rectangular bin is exactly its windows.
void visit(int row, bool counts, vec2 offset) {
  add(row, counts);
}

void finish() {
  partial = isInDoubt ? vec4(-1) : summary();
}
