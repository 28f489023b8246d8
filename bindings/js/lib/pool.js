// The workers. One that has done its job is kept for a while, and then gives its memory back.

import { XwrtError, messageOf } from "./error.js";
import { platform } from "./platform.js";

/** @import { ModuleName, Order, Report } from "./protocol.js" */

const IDLE_MS = 3000;
/** So many jobs run at once, however few or many cores there are. */
const [MIN_RUNNING, MAX_RUNNING] = [4, 8];

/** Bundlers find the files by this exact spelling. */
const URLS = {
  archives: () => new URL("./archives.wasm", import.meta.url),
  queries: () => new URL("./queries.wasm", import.meta.url),
};
/** @type {Partial<Record<ModuleName, Promise<WebAssembly.Module>>>} */
const compiled = {};

/** @param {ModuleName} name */
export function compile(name) {
  return (compiled[name] ??= platform.compile(URLS[name]()).catch((cause) => {
    delete compiled[name];
    throw new XwrtError("InternalError", `cannot load ${name}.wasm: ${messageOf(cause)}`, { cause });
  }));
}

let running = 0;
/** @type {Set<() => void>} In the order of their arrival. */
const waiting = new Set();

/** A place in the queue of jobs. `leave` may be called at any time, and again. */
export function queue() {
  let hasTurn = false;
  let begin = () => {};
  const turn = new Promise((resolve) => {
    begin = () => {
      [hasTurn, running] = [true, running + 1];
      resolve(undefined);
    };
  });
  const admit = () => {
    for (const next of waiting) {
      if (running >= Math.min(Math.max(platform.cores, MIN_RUNNING), MAX_RUNNING)) return;
      waiting.delete(next);
      next();
    }
  };
  waiting.add(begin);
  admit();
  return {
    turn,
    leave() {
      waiting.delete(begin);
      if (hasTurn) [hasTurn, running] = [false, running - 1];
      admit();
    },
  };
}

/** @type {PooledWorker[]} */
const idle = [];

export class PooledWorker {
  /** @type {Report[]} */
  #reports = [];
  #wake = () => {};
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #thread = platform.spawn(
    (report) => this.#receive(report),
    (error) => {
      const message = `the worker failed: ${messageOf(error)}`;
      this.#receive({ type: "end", error: { name: "InternalError", message }, isBroken: true });
    },
  );

  static take() {
    const worker = idle.pop() ?? new PooledWorker();
    clearTimeout(worker.#timer);
    return worker;
  }

  /** @param {Report} report */
  #receive(report) {
    this.#reports.push(report);
    this.#wake();
  }

  /** @type {(order: Order, transfer?: ArrayBuffer[]) => void} */
  post(order, transfer) {
    this.#thread.post(order, transfer);
  }

  /** Node stays alive for a worker only while somebody waits here. */
  async next() {
    if (this.#reports.length === 0) {
      this.#thread.hold(true);
      await new Promise((resolve) => (this.#wake = () => resolve(undefined)));
      this.#thread.hold(false);
    }
    return /** @type {Report} */ (this.#reports.shift());
  }

  release() {
    idle.push(this);
    this.#timer = setTimeout(() => {
      idle.splice(idle.indexOf(this), 1);
      this.terminate();
    }, IDLE_MS);
    this.#timer.unref?.();
  }

  terminate() {
    this.#thread.terminate();
  }
}
