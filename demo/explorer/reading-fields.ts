/** The fields that say how the file is read. A change reads it again. */
import { choicesOf, type Look } from "./controls/control.js";
import { READING_NAMES } from "./curtain.js";
import { fieldOf, type Field } from "./fields.js";
import { withOptions } from "./options.js";
import type { Open, Session } from "./session.js";

/** The figure stays if the file still has its columns. */
export function reread(session: Session, name: string, value: unknown): void {
  const { source, read = {} } = session.saved!;
  session.go(
    { version: 1, source, read: withOptions(read, { [name]: value }) },
    session.open?.figure,
  );
}

/** The zone also places the file's clock times, so a new one reads the file again. */
function zoneField(session: Session): Field {
  const { timeZone: own } = Intl.DateTimeFormat().resolvedOptions();
  const names = new Set([own, ...Intl.supportedValuesOf("timeZone")]);
  names.delete("UTC");
  const choices = [
    { value: "", text: "UTC" },
    ...[...names].map((name) => ({ value: name, text: name })),
  ];
  const look: Look = {
    kind: "menu",
    name: "timeZone",
    label: "Time zone",
    when: ({ dataset, figure }) =>
      figure.spec.timeZone !== undefined || dataset.columns.some(({ kind }) => kind === "time"),
    get: ({ figure }) => figure.spec.timeZone,
    choices: () => choices,
  };
  return fieldOf(look, {
    set(timeZone) {
      const spec = withOptions(session.open!.figure.spec, { timeZone });
      return void session.go({ ...session.saved!, spec });
    },
  });
}

function styleLook(name: "decimal" | "dateOrder", label: string, values: string[]): Look {
  const names = Object.fromEntries(values.map((value) => [value, READING_NAMES[value]]));
  return {
    kind: "menu",
    name,
    label,
    when: ({ dataset }) => !dataset.origin.sample,
    get: ({ dataset }) => dataset.read[name],
    choices: () => choicesOf({ "": "Automatic", ...names }),
  };
}

const LOOKS: Look[] = [
  styleLook("decimal", "Numbers", [".", ","]),
  styleLook("dateOrder", "Dates", ["dmy", "mdy", "ymd"]),
  {
    kind: "check",
    name: "matrix",
    label: "A matrix",
    when: ({ dataset }: Open) => dataset.read.matrix !== undefined || dataset.looksLikeMatrix,
    get: ({ dataset }) => dataset.isMatrix,
  },
];

export function readingFields(session: Session): Field[] {
  const fields = LOOKS.map((look) =>
    fieldOf(look, { set: (value) => void reread(session, look.name, value) }),
  );
  return [zoneField(session), ...fields];
}
