import { expect, test } from "vitest";
import { compactGlsl } from "../../scripts/build/shaders.js";

test("comments go, while directives keep their lines and tokens stay apart", () => {
  const source = `#version 300 es
    // A line /* with an opening
    #define N 4 // of them

    /* A block
       // with a line in it */
    float/* between */a = b   - -c;`;
  expect(compactGlsl(source)).toBe("#version 300 es\n#define N 4\nfloat a=b - -c;\n");
});
