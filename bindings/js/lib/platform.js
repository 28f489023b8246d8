// How workers start and sources open in a browser. `node.js` puts its own ways in their place.

import { probe } from "./remote.js";

/** @type {import("./protocol.js").Platform} */
export const platform = {
  cores: globalThis.navigator?.hardwareConcurrency ?? 1,

  async compile(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status} for ${response.url}`);
    // Unlike `compileStreaming`, this asks nothing of the server's media types.
    return WebAssembly.compile(await response.arrayBuffer());
  },

  spawn(onReport, onError) {
    const worker = new Worker(new URL("./browser-worker.js", import.meta.url), { type: "module" });
    worker.onmessage = (event) => onReport(event.data);
    worker.onerror = (event) => onError(new Error(event.message || "its script cannot be loaded"));
    return {
      post: (order, transfer = []) => worker.postMessage(order, transfer),
      hold() {},
      terminate: () => worker.terminate(),
    };
  },

  async open(source, name, headers, signal) {
    const content = source instanceof URL ? await probe(source, name, headers, signal) : source;
    return { size: content.size, content };
  },
};
