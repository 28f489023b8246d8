// Checks the options of each function, and puts them in the form that the module reads.

import { XwrtError } from "./error.js";

/** @typedef {[what: string, holds: (value: unknown) => boolean]} Kind */

/** @type {(value: unknown, types: string[]) => boolean} */
const isRecordOf = (value, types) =>
  Object.prototype.toString.call(value) === "[object Object]" &&
  Object.values(Object(value)).every((one) => types.includes(typeof one));

/** @type {Kind} */
const COUNT = ["a whole number, 0 or more", (value) => Number.isSafeInteger(value) && Number(value) >= 0];
/** @type {Kind} */
const FLAG = ["true or false", (value) => typeof value === "boolean"];
/** @type {Kind} */
const CALLBACK = ["a function", (value) => typeof value === "function"];
/** @type {Kind} */
const STRINGS = ["an object of strings", (value) => isRecordOf(value, ["string"])];
/** @type {Kind} They are checked as every source is. */
const SOURCES = ["sources", () => true];

/** @typedef {Record<string, Kind>} Allowed */

/** @type {Allowed} */
export const COMMON = {
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onProgress: CALLBACK,
  onWarning: CALLBACK,
  memoryLimit: COUNT,
  model: SOURCES,
  patchFrom: SOURCES,
  headers: STRINGS,
};
/** @type {Allowed} */
export const PACK = { ...COMMON, level: COUNT, blockSize: COUNT };
/** @type {Allowed} */
export const READ = { ...COMMON, outputLimit: COUNT };
/** @type {Allowed} */
export const LIST = { ...READ, usage: FLAG };
/** @type {Allowed} */
export const OPEN = {
  ...READ,
  member: ["a name or a number", (value) => typeof value === "string" || COUNT[1](value)],
};
/** @type {Allowed} */
export const DOCUMENT = { ...OPEN, dtd: SOURCES, strict: FLAG };
/** @type {Allowed} */
const EXPRESSION = {
  ...DOCUMENT,
  namespaces: STRINGS,
  variables: ["an object of strings and numbers", (value) => isRecordOf(value, ["string", "number"])],
  limit: COUNT,
};
/** @type {Allowed} */
export const QUERY = { ...EXPRESSION, text: FLAG, standalone: FLAG };
/** @type {Allowed} */
export const TABLE = {
  ...EXPRESSION,
  columns: [
    "a list or an object of strings",
    (value) => isRecordOf(Array.isArray(value) ? { ...value } : value, ["string"]),
  ],
  types: STRINGS,
  nested: FLAG,
  trim: FLAG,
  allText: FLAG,
  skipBroken: FLAG,
};

/**
 * The fields of a request. An object becomes a list of pairs, which keeps its order.
 * @param {unknown} options
 * @param {Allowed} allowed
 */
export function fieldsOf(options, allowed) {
  if (typeof options !== "object" || options === null) {
    throw new XwrtError("OptionError", "the options must be an object");
  }
  /** @type {Record<string, unknown>} */
  const fields = {};
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(allowed, key)) {
      throw new XwrtError("OptionError", `there is no option "${key}" here, only ${Object.keys(allowed).join(", ")}`);
    }
    const [what, holds] = allowed[key];
    if (!holds(value)) throw new XwrtError("OptionError", `${key} must be ${what}`);
    if (allowed[key] === SOURCES || allowed[key] === CALLBACK || key === "signal" || key === "headers") continue;
    if (Array.isArray(value)) fields[key] = value.map((path) => [path, path]);
    else if (typeof value === "object") fields[key] = Object.entries(value).map(([name, one]) => [name, String(one)]);
    else fields[key] = value;
  }
  return fields;
}
