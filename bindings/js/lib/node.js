// The package's entry in Node, where a worker cannot read a Blob or a URL by itself and asks its caller.

import { open, readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { platform } from "./platform.js";
import { checkRange, probe, rangeOf } from "./remote.js";

/** @import { Opened, Remote } from "./protocol.js" */

export * from "./index.js";

/** @type {(url: URL) => Promise<Opened>} */
async function openFile(url) {
  const file = await open(url);
  const stats = await file.stat();
  if (!stats.isFile()) {
    await file.close();
    throw new Error("it is not a regular file");
  }
  return {
    size: stats.size,
    content: null,
    async read(offset, length) {
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, offset);
      return buffer.subarray(0, bytesRead);
    },
    close: () => file.close(),
  };
}

/** @type {(from: Blob | Remote, offset: number, length: number, signal: AbortSignal) => Promise<ArrayBuffer>} */
async function readRange(from, offset, length, signal) {
  if (from instanceof Blob) return from.slice(offset, offset + length).arrayBuffer();
  const response = await fetch(from.url, { headers: { ...from.headers, range: rangeOf(offset, length) }, signal });
  checkRange(from, offset, response.status, (key) => response.headers.get(key));
  return response.arrayBuffer();
}

platform.cores = availableParallelism();

platform.compile = async (url) => WebAssembly.compile(await readFile(url));

platform.spawn = (onReport, onError) => {
  // Flags such as --input-type would keep a worker from starting.
  const worker = new Worker(new URL("./node-worker.js", import.meta.url), { execArgv: [] });
  worker.on("message", onReport).on("error", onError);
  return {
    post: (order, transfer) => worker.postMessage(order, transfer),
    hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
};

platform.open = async (source, name, headers, signal) => {
  if (source instanceof URL && source.protocol === "file:") return openFile(source);
  const from = source instanceof URL ? await probe(source, name, headers, signal) : source;
  return {
    size: from.size,
    content: null,
    read: async (offset, length) => new Uint8Array(await readRange(from, offset, length, signal)),
  };
};
