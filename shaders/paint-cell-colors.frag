// Colours each cell once, for cells that cover many pixels. They lie from the panel's corner.

// The premultiplied colour, a byte a channel, red lowest.
out uvec2 sampled;

void main() {
  uvec4 bytes = uvec4(255.0 * colorOf(ivec2(gl_FragCoord.xy) - panel.xy) + 0.5);
  sampled = uvec2(bytes.r | bytes.g << 8 | bytes.b << 16 | bytes.a << 24, 0u);
}
