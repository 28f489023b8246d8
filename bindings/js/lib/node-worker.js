// A worker in Node. It blocks while its caller reads for it.

import { parentPort, receiveMessageOnPort } from "node:worker_threads";
import { ANSWERED } from "./counters.js";
import { serve } from "./worker.js";

const parent = /** @type {import("node:worker_threads").MessagePort} */ (parentPort);

const receive = serve({
  post: (report, transfer) => parent.postMessage(report, transfer),
  read(start, source, offset, length) {
    const counters = /** @type {Int32Array} */ (start.counters);
    const answered = Atomics.load(counters, ANSWERED);
    parent.postMessage({ type: "read", source, offset, length });
    // The notice of the last answer may come late.
    while (Atomics.load(counters, ANSWERED) === answered) Atomics.wait(counters, ANSWERED, answered);
    return receiveMessageOnPort(parent)?.message.bytes;
  },
});
parent.on("message", receive);
