/** The controls that say which columns go where. */
import type { Column } from "../columns.js";
import type { Dataset } from "../dataset.js";
import { crowdedColumns, isClasses, withGroups, withRoles, withSystem } from "../edits.js";
import { withOptions } from "../options.js";
import { rolesIn } from "../roles.js";
import type { Open } from "../session.js";
import { suitsPlace, systemOf, type System } from "../systems.js";
import { partsOf, usualTerm } from "../terms.js";
import { choicesOf, type Choice, type Control } from "./control.js";

const NONE: Choice = { value: "", text: "None" };
const TOP_STOPS = [1, 2, 3, 4, 6, 8, 9, 12, 16, 20, 25, 30, 48];

const SYSTEMS = choicesOf({ "": "X and Y", map: "Map", polar: "Polar", ternary: "Ternary" });
const COORDINATE_LABELS = {
  plain: ["X axis", "Y axis"],
  map: ["Longitude", "Latitude"],
  polar: ["Radius", "Angle"],
  ternary: ["Left corner", "Right corner", "Top corner"],
};

export function coordinateLabel({ figure }: Open, place: number): string {
  return COORDINATE_LABELS[systemOf(figure.spec) ?? "plain"][place];
}

/** The columns that `suits` accepts, and then the calendar parts of each time. */
function termChoices(dataset: Dataset, suits?: (column: Column) => boolean): Choice[] {
  const whole = dataset.columns.map((column) => ({ value: usualTerm(column), text: column.name }));
  const parts = dataset.columns.flatMap((column) =>
    partsOf(column, dataset).map(([value, title]) => ({
      value,
      text: `${title} (${column.name})`,
      group: `Parts of ${column.name}`,
    })),
  );
  return [...whole, ...parts].filter(({ value }) => !suits || suits(dataset.describe(value)));
}

export function columnChoices({ dataset }: Open, suits: (column: Column) => boolean): Choice[] {
  const columns = dataset.columns.filter(suits);
  return [NONE, ...columns.map(({ term, name }) => ({ value: term, text: name }))];
}

function roleControl(role: "x" | "y" | "third" | "z") {
  return {
    kind: "menu" as const,
    name: role,
    get: (open: Open) => rolesIn(open)[role],
    edit: (term: unknown = "", { figure, dataset }: Open) =>
      withRoles(figure, { [role]: term }, dataset),
  };
}

/** A map's menus list every column, since choosing another is the plain way to leave the map. */
function coordinateControl(role: "x" | "y" | "third", place: number): Control {
  return {
    ...roleControl(role),
    label: (open) => coordinateLabel(open, place),
    when: (open) => role !== "third" || rolesIn(open).third !== "",
    choices({ figure, dataset }) {
      const system = systemOf(figure.spec);
      if (system === "polar" || system === "ternary") {
        return termChoices(dataset, (column) => suitsPlace(system, place, column));
      }
      return [...(role === "y" ? [NONE] : []), ...termChoices(dataset)];
    },
  };
}

/** Booleans are among its choices, since their mean is a share. */
const Z_CONTROL: Control = {
  ...roleControl("z"),
  label: (open) => (rolesIn(open).y === "" ? "Value (z)" : "Colour (z)"),
  choices: (open) => columnChoices(open, (column) => !isClasses(column)),
};

function conditionControl(place: number): Control {
  return {
    kind: "menu",
    name: `condition${place + 1}`,
    label: place === 0 ? "Panels by" : "and by",
    when: (open) => rolesIn(open).conditions.length >= place,
    get: (open) => rolesIn(open).conditions[place],
    choices: ({ dataset }) => [NONE, ...termChoices(dataset)],
    edit(term, open) {
      const terms = rolesIn(open).conditions.toSpliced(place, 1, ...(term ? [`${term}`] : []));
      return withRoles(open.figure, { conditions: [...new Set(terms)] }, open.dataset);
    },
  };
}

/** The option takes a column by its bare name, which is how links have always held it. */
const GROUPS_CONTROL: Control = {
  kind: "menu",
  name: "groups",
  label: "Groups",
  get: ({ figure }) => figure.spec.groups,
  choices({ dataset }) {
    const named = (choice: Choice) => dataset.column(choice.value)?.name ?? choice.value;
    return [NONE, ...termChoices(dataset).map((choice) => ({ ...choice, value: named(choice) }))];
  },
  edit: (name, { figure, dataset }) => withGroups(figure, name as string | undefined, dataset),
};

/** For the column at `place` among those with many values: how many of them to keep. */
function topControl(place: number): Control {
  const columnIn = ({ figure, dataset }: Open): string | undefined => {
    const tops = [...crowdedColumns(figure.spec, dataset), ...(figure.top ?? [])];
    return [...new Set(tops.map(({ column }) => column))][place];
  };
  return {
    kind: "slider",
    name: `top${place + 1}`,
    label: (open) => `Top ${columnIn(open)}`,
    when: (open) => columnIn(open) !== undefined,
    get: (open) => open.figure.top?.find(({ column }) => column === columnIn(open))?.count,
    stops: () => [...TOP_STOPS, undefined],
    blank: "all",
    edit(count, open) {
      const { figure } = open;
      const column = columnIn(open)!;
      const top = (figure.top ?? []).filter((other) => other.column !== column);
      if (count) top.splice(place, 0, { column, count: Number(count) });
      const spec = withOptions(figure.spec, { layout: undefined });
      return { ...figure, spec, top: top.length > 0 ? top : undefined };
    },
  };
}

const SYSTEM_CONTROL: Control = {
  kind: "menu",
  name: "coords",
  label: "Coordinates",
  get: ({ figure }) => systemOf(figure.spec),
  choices: () => SYSTEMS,
  isTried: true,
  edit: (system, { figure, dataset }) => withSystem(figure, system as System | undefined, dataset),
};

export const COLUMN_CONTROLS: Control[] = [
  ...(["x", "y", "third"] as const).map(coordinateControl),
  Z_CONTROL,
  ...[0, 1].map(conditionControl),
  GROUPS_CONTROL,
  ...[0, 1, 2, 3, 4].map(topControl),
  SYSTEM_CONTROL,
];
