/** What the tag says of its own attributes, and the engine's messages in the tag's words. */
import { PlotError, type Warning } from "../core/errors.js";
import { kebabCase } from "../core/options.js";
import { nearestName } from "../core/suggest.js";
import { reword } from "../plot/cures.js";
import { ATTRIBUTES } from "./attributes.js";

function quoted(attribute: string, value: unknown): string {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  if (!text.includes('"')) return `${attribute}="${text}"`;
  return `${attribute}='${text.replaceAll("'", "&#39;")}'`;
}

function asAttribute(option: string, value?: unknown): string | undefined {
  if (option === "data") return option;
  if (option === "scales.trim") return "trim";
  const attribute = kebabCase(option);
  if (ATTRIBUTES.includes(attribute)) {
    const isOneItem = Array.isArray(value) && value.length === 1;
    if (value === undefined || value === true) return attribute;
    return quoted(attribute, isOneItem ? value[0] : value);
  }
  // A dotted option has no attribute of its own, but `spec` takes it.
  if (!ATTRIBUTES.includes(option.split(".")[0])) return undefined;
  return value === undefined ? `"${option}" in spec` : quoted("spec", { [option]: value });
}

export function warningInTagTerms({ code, message }: Warning): Warning {
  return { code, message: reword(message, asAttribute) };
}

export function errorInTagTerms(error: PlotError): PlotError {
  const message = reword(error.message, asAttribute);
  return message === error.message ? error : new PlotError(error.code, message, error);
}

/** HTML's global attributes, and the plain words that frameworks and RDFa put on any element. */
const ANY_ELEMENTS = `about accesskey anchor autocapitalize autocorrect autofocus class classname
  contenteditable dir draggable elementtiming enterkeyhint exportparts hidden id inert inputmode is
  itemid itemprop itemref itemscope itemtype lang name nonce part popover property ref resource role
  slot spellcheck ssr style tabindex title translate typeof virtualkeyboardpolicy vocab
  writingsuggestions xmlns`.split(/\s+/);
/** Such as `data-id`, `onclick`, `_ngcontent-c1`, `wire:key` and `@select`. */
const NOT_OURS = /^(data-|aria-|on|js|astro-|svelte|defer-)|[^a-z\d._-]|^[^a-z]/;
/** Such as `ng-if`, `v-cloak` and `hx-get`. Our own `x-step` looks the same. */
const SHORT_PREFIX = /^[a-z]{1,3}[-_]/;

function cureFor(name: string): string | undefined {
  if (ATTRIBUTES.includes(name) || ANY_ELEMENTS.includes(name)) return undefined;
  if (NOT_OURS.test(name)) return undefined;
  if (name.includes(".")) {
    const isNested = ATTRIBUTES.includes(name.split(".")[0]);
    return isNested ? `Put it in spec, as in spec='{"${name}": …}'.` : undefined;
  }
  if (name === "data") return "Give a file as src, or rows as the property data.";
  const meant = nearestName(name, ATTRIBUTES);
  if (meant) return `Did you mean "${meant}"?`;
  return SHORT_PREFIX.test(name) ? undefined : "Remove it, or start its name with data-.";
}

/** These are warnings, and not errors, since a page may have its own use for an attribute. */
export function unknownAttributesOf(element: Element): Warning[] {
  return element.getAttributeNames().flatMap((name) => {
    const cure = cureFor(name);
    if (!cure) return [];
    return { code: "unknown-attribute", message: `The attribute "${name}" is unknown. ${cure}` };
  });
}
