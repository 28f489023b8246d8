// Does a worker's jobs, one after another.

import { DONE, STARVED, instantiate } from "./engine.js";
import { XwrtError, messageOf } from "./error.js";
import { Outbox } from "./outbox.js";
import { readAhead } from "./read-ahead.js";

/** @import { Order, Port, Start } from "./protocol.js" */

const PROGRESS_MS = 100;

/** One job, as the module sees it. */
class Job {
  /** @type {Uint8Array | null} What is left of the last chunk of a transform stream; `null` at its end. */
  pushed = new Uint8Array();
  /** @type {{ name: string, message: string } | undefined} */
  error;
  /** @type {string | undefined} */
  panic;
  #position = 0;
  #lastProgress = performance.now();
  #port;
  #request;
  #readers;

  /**
   * @param {Port} port
   * @param {Start} start
   */
  constructor(port, start) {
    this.#port = port;
    this.#request = start.request;
    this.outbox = new Outbox(port, start.counters);
    this.#readers = start.contents.map((content, source) =>
      content instanceof Uint8Array
        ? (/** @type {number} */ offset, /** @type {number} */ length) => content.subarray(offset, offset + length)
        : readAhead(start.request.sources[source].size, (offset, length) => port.read(start, source, offset, length)),
    );
  }

  /** @type {(source: number, offset: number, length: number) => Uint8Array} */
  read(source, offset, length) {
    const { role, name } = this.#request.sources[source];
    if (role === "input") this.#position = offset;
    // Packing reads a whole block before it works on it, so its output tells its progress.
    if (this.#request.job !== "pack") this.#tick();
    try {
      return this.#readers[source](offset, length);
    } catch (error) {
      throw new XwrtError("SourceError", `cannot read ${name || "the source"}: ${messageOf(error)}`);
    }
  }

  /** @param {number} length */
  readPushed(length) {
    if (this.pushed === null) return new Uint8Array();
    const bytes = this.pushed.subarray(0, length);
    this.pushed = this.pushed.subarray(length);
    return bytes.length > 0 ? bytes : undefined;
  }

  /** @param {number} length */
  reserve(length) {
    this.outbox.reserve(length);
  }

  /** @param {Uint8Array} bytes */
  write(bytes) {
    this.outbox.write(bytes);
    this.#tick();
  }

  /** @type {(kind: string, message: string) => void} */
  report(kind, message) {
    if (kind === "warning") this.#port.post({ type: "warning", message });
    else if (kind === "panic") this.panic = message;
    else this.error = { name: kind, message };
  }

  #tick() {
    if (performance.now() - this.#lastProgress < PROGRESS_MS) return;
    this.outbox.flush();
    this.#lastProgress = performance.now();
    const [input] = this.#request.sources;
    if (input?.role === "input") this.#port.post({ type: "progress", position: this.#position, size: input.size });
  }

  /**
   * Says why the module has stopped in the middle of a step.
   * @param {unknown} thrown
   */
  explain(thrown) {
    if (thrown instanceof XwrtError) return { name: thrown.name, message: thrown.message };
    // Rust traps with no panic when an allocation fails, and panics at one of 2 GiB or more.
    const cause = this.panic ?? messageOf(thrown);
    if (this.panic ? /capacity overflow/.test(cause) : /unreachable|alloc|out of memory/i.test(cause)) {
      return { name: "LimitError", message: "out of memory: WebAssembly has at most 4 GiB" };
    }
    return { name: "InternalError", message: `a bug in xwrt: ${cause}` };
  }
}

/**
 * Returns the function that takes the caller's orders.
 * @param {Port} port
 * @returns {(order: Order) => void}
 */
export function serve(port) {
  /** @type {Record<string, Awaited<ReturnType<typeof instantiate>>>} */
  const engines = {};
  /** @type {Job} */
  let job;
  let wake = () => {};
  const nextOrder = () => new Promise((resolve) => (wake = () => resolve(undefined)));

  /** @param {Start} start */
  async function run(start) {
    job = new Job(port, start);
    try {
      const engine = (engines[start.moduleName] ??= await instantiate(start.module));
      for (let step = engine.start(job, start.request); step !== DONE; step = engine.step()) {
        if (step === STARVED) {
          job.outbox.flush();
          port.post({ type: "starved" });
          while (job.pushed?.length === 0) await nextOrder();
        }
        while (job.outbox.isAhead) await nextOrder();
      }
      const bytes = job.outbox.drain();
      port.post({ type: "end", bytes, error: job.error }, [bytes.buffer]);
    } catch (thrown) {
      port.post({ type: "end", error: job.explain(thrown), isBroken: true });
    }
  }

  return (order) => {
    if (order.type === "start") void run(order);
    else if (order.type === "taken") job.outbox.taken += 1;
    else job.pushed = order.bytes;
    wake();
  };
}
