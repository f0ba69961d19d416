import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { COMPILER_OPTIONS } from "../../scripts/build/declarations.js";
import { ROOT } from "../../scripts/project.js";

const FILE = join(ROOT, "test/react/unsaved.tsx");
const TAG_TYPES = join(ROOT, "src/element/jsx.ts");

/** The errors of `code`, and of the tag's JSX types, in a project that lacks the `hidden` paths. */
function errorsOf(code, hidden = /^$/) {
  const options = { ...COMPILER_OPTIONS, types: [], jsx: ts.JsxEmit.ReactJSX };
  const host = ts.createCompilerHost(options);
  host.fileExists = (file) => !hidden.test(file) && ts.sys.fileExists(file);
  host.readFile = (file) => (file === FILE ? code : ts.sys.readFile(file));
  const program = ts.createProgram([FILE], { ...options, noUnusedParameters: false }, host);
  return [FILE, TAG_TYPES]
    .flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
}

test("<Plot> and the tag are typed in JSX", () => {
  const code = `
    import { useRef } from "react";
    import type { TrellisPlotElement } from "trellis-gl/element";
    import { Plot } from "trellis-gl/react";
    export function App() {
      const chart = useRef<Plot>(null);
      const tag = useRef<TrellisPlotElement>(null);
      return [
        <Plot ref={chart} spec={{ formula: "~ x" }} className="wide" onSelect={(it) => it?.count} />,
        <trellis-plot ref={tag} key="a" src="a.csv" xlim="0," date-order="dmy" style={{ top: 0 }} />,
        // @ts-expect-error
        <Plot spec={{ formula: 1 }} />,
        // @ts-expect-error
        <Plot spec={{}} onView={(view) => view.count} />,
        // @ts-expect-error
        <trellis-plot theme="blue" />,
        // @ts-expect-error
        <trellis-plot style="top: 0" />,
      ];
    }`;
  expect(errorsOf(code)).toEqual([]);
});

test("the tag's types need none of React's", () => {
  const code = `import "trellis-gl/element"; document.createElement("trellis-plot").src = "a.csv";`;
  expect(errorsOf(code, /@types\/react\//)).toEqual([]);
});
