// Parses a table's JSON Lines without rounding its integers.

/** @import { Row } from "./index.js" */

/** A string, or a whole number of 16 digits or more. */
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=[:,[])-?\d{16,}(?=[,\]}])/g;
/** The key of an object that stands for a `bigint`. No name in XML has this character. */
const MARK = "\0";

/** @type {(line: string) => Row} */
export function parseRow(line) {
  if (!/[:,[]-?\d{16}/.test(line)) return JSON.parse(line);
  const marked = line.replace(STRING_OR_LONG_INTEGER, (token) =>
    token.startsWith('"') || Number.isSafeInteger(Number(token)) ? token : JSON.stringify({ [MARK]: token }),
  );
  return JSON.parse(marked, (_, value) => (value?.[MARK] ? BigInt(value[MARK]) : value));
}
