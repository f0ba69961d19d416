// Covers a pixel by its distance from a symbol's circle and segments.

in vec2 offset;
in vec4 ink;
in vec4 shape;
in float radius;
in float lineWidth;

out vec4 color;

// No symbol has as many. A table whose upload failed may hold any count, and must not hang the GPU.
const int MOST_SEGMENTS = 32;

void main() {
  float fromCircle = shape.x > 0.0 ? length(offset) - shape.x * radius : -1e9;
  float nearest = abs(fromCircle);
  bool isInside = fromCircle < 0.0;
  for (int i = 0; i < min(int(shape.w + 0.5), MOST_SEGMENTS); i++) {
    vec4 ends = entry(int(shape.z + 0.5) + i) * radius;
    vec2 edge = ends.zw - ends.xy;
    vec2 point = offset - ends.xy;
    float along = clamp(dot(point, edge) / dot(edge, edge), 0.0, 1.0);
    nearest = min(nearest, length(point - along * edge));
    if (edge.x * point.y - edge.y * point.x < 0.0) isInside = false;
  }
  float fill = shape.y * clamp(0.5 + (isInside ? nearest : -nearest), 0.0, 1.0);
  float line = clamp(0.5 * lineWidth + 0.5 - nearest, 0.0, min(lineWidth, 1.0));
  color = ink * (line + fill * (1.0 - line));
}
