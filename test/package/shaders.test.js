import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compactGlsl } from "../../scripts/build/shaders.js";

test("comments go, while directives keep their lines and tokens stay apart", () => {
  const source = `#version 300 es
    // A line /* with an opening
    #define N 4 // of them

    /* A block
       // with a line in it */
    float/* between */a = b   - -c;`;
  expect(compactGlsl(source)).toBe("#version 300 es\n#define N 4\nfloat a=b- -c;\n");
});

const FOLDER = new URL("../../shaders/", import.meta.url);

/** The longest operator wins, as in a compiler. A directive is one token. */
function tokensOf(glsl) {
  const code = glsl.replace(/\\\n|\/\*[\s\S]*?\*\/|\/\/.*/g, " ");
  const tokens = code.match(/#.*|[\w.]+|(<<|>>|[-+*/%<>=!&|^])=|([-+<>&|^])\2|\S/g) ?? [];
  return tokens.map((token) => token.trim().replace(/\s+/g, " "));
}

test.each(readdirSync(FOLDER))("%s keeps its tokens", (name) => {
  const source = readFileSync(new URL(name, FOLDER), "utf8");
  expect(tokensOf(compactGlsl(source))).toEqual(tokensOf(source));
});
