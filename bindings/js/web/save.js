// Hands a file to the user.

import { element } from "./dom.js";

/** A larger file is written straight to the disk, where the browser can do that. */
const MAX_DOWNLOAD = 1e9;
const KEEP_URL_MS = 60_000;

/**
 * A Blob of all the bytes, which the browser may keep on disk. `Response.blob` would hide an error's message.
 * @param {ReadableStream<Uint8Array<ArrayBuffer>>} stream
 */
async function blobOf(stream) {
  const parts = [];
  const reader = stream.getReader();
  for (let next; !(next = await reader.read()).done;) parts.push(new Blob([next.value]));
  return new Blob(parts, { type: "application/octet-stream" });
}

/** @type {(name: string, blob: Blob) => void} */
export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

/**
 * @param {string} name
 * @param {number} size A guess will do.
 * @param {ReadableStream<Uint8Array<ArrayBuffer>>} stream
 */
export async function save(name, size, stream) {
  /** @type {((options: { suggestedName: string }) => Promise<FileSystemFileHandle>) | undefined} */
  const pick = Reflect.get(window, "showSaveFilePicker");
  if (size <= MAX_DOWNLOAD || !pick) return download(name, await blobOf(stream));
  const file = await pick({ suggestedName: name }).catch((error) => {
    if (error.name !== "AbortError") throw error;
  });
  if (file) await stream.pipeTo(await file.createWritable());
}
