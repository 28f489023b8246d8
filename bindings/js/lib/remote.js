// Files on web servers, which are read by ranges.

/** @import { Remote } from "./protocol.js" */

/** @typedef {(name: string) => string | null} HeaderOf */

/** @param {HeaderOf} header */
const versionOf = (header) => header("etag") ?? header("last-modified");

/** @param {HeaderOf} header */
const sizeOf = (header) => header("content-range")?.match(/\/(\d+)$/)?.[1];

/** @type {(offset: number, length: number) => string} */
export const rangeOf = (offset, length) => `bytes=${offset}-${offset + length - 1}`;

/**
 * Finds a file's size. A server that ignores ranges sends all of it.
 * @param {URL} url
 * @param {string} name
 * @param {Record<string, string>} headers
 * @param {AbortSignal} signal
 * @returns {Promise<Remote | Blob>}
 */
export async function probe(url, name, headers, signal) {
  const response = await fetch(url, { headers: { ...headers, range: rangeOf(0, 1) }, signal, cache: "no-store" });
  if (response.status === 200) return response.blob();
  await response.body?.cancel();
  if (response.status === 416) return new Blob([]);
  if (response.status !== 206) throw new Error(`the server answered ${response.status} ${response.statusText}`.trim());
  /** @type {HeaderOf} */
  const header = (key) => response.headers.get(key);
  let size = sizeOf(header) ?? null;
  if (size === null) {
    // A page sees another origin's Content-Range only if the server exposes it.
    const head = await fetch(url, { method: "HEAD", headers, signal, cache: "no-store" });
    size = head.ok ? head.headers.get("content-length") : null;
  }
  if (size === null) throw new Error("the server does not tell the file's size");
  return { url: url.href, name, size: Number(size), version: versionOf(header), headers };
}

/**
 * Throws unless a response has the range that was asked for, of the file that was probed.
 * @param {Remote} remote
 * @param {number} offset
 * @param {number} status
 * @param {HeaderOf} header
 */
export function checkRange(remote, offset, status, header) {
  if (status !== 206 && status !== 416) throw new Error(`the server answered ${status} to a request for a range`);
  if (status === 416 || versionOf(header) !== remote.version || Number(sizeOf(header) ?? remote.size) !== remote.size) {
    throw new Error("the file changed on the server while it was read");
  }
  if (header("content-range")?.startsWith(`bytes ${offset}-`) === false)
    throw new Error("the server sent another range");
}
