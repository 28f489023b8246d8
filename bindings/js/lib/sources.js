// What may stand for an input.

import { XwrtError } from "./error.js";

/**
 * @typedef {object} Named
 * @property {import("./protocol.js").Role} role
 * @property {string} name For messages and for `$file`. It may be empty.
 * @property {Uint8Array<ArrayBuffer> | Blob | URL} from
 */

/**
 * A copy of a buffer or of a view's bytes. Anything else gives nothing.
 * @param {unknown} bytes
 */
export function copyOf(bytes) {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice();
  // `instanceof` would miss the buffers of another realm, such as a frame's.
  if (Object.prototype.toString.call(bytes) !== "[object ArrayBuffer]") return undefined;
  return new Uint8Array(/** @type {ArrayBuffer} */ (bytes)).slice();
}

/** @param {string} text */
function parseUrl(text) {
  try {
    const url = new URL(text, globalThis.location?.href);
    // A string from a stranger must not name a local file.
    if (url.protocol !== "file:" && !/^\s*</.test(text)) return url;
  } catch {
    // The same advice serves.
  }
  const advice = "pass XML as new TextEncoder().encode(xml), and a file in Node as url.pathToFileURL(path)";
  throw new XwrtError("OptionError", `a string must be a web address; ${advice}`);
}

/**
 * @param {import("./protocol.js").Role} role
 * @param {unknown} source
 * @returns {Named}
 */
export function named(role, source) {
  if (source instanceof Blob) return { role, name: "name" in source ? String(source.name) : "", from: source };
  if (typeof source === "string" || source instanceof URL) {
    const url = source instanceof URL ? new URL(source) : parseUrl(source);
    // The rest of an address may hold a password or a token.
    const name = /^(https?|file):$/.test(url.protocol) ? `${url.protocol}//${url.host}${url.pathname}` : "";
    return { role, name, from: url };
  }
  const bytes = copyOf(source);
  if (bytes) return { role, name: "", from: bytes };
  throw new XwrtError("OptionError", `${role === "input" ? "the source" : role} must be bytes, a Blob or a URL`);
}
