// The caller's side of a job: it opens the sources, borrows a worker and answers it.

import { ANSWERED, TAKEN } from "./counters.js";
import { XwrtError, messageOf } from "./error.js";
import { fieldsOf } from "./options.js";
import { platform } from "./platform.js";
import { PooledWorker, compile, queue } from "./pool.js";
import { named } from "./sources.js";

/** @import { Opened } from "./protocol.js" */
/** @import { Named } from "./sources.js" */

const ARCHIVE_JOBS = ["pack", "unpack", "isArchive", "list"];
/** These are no fault of the source, or name it themselves. */
const UNNAMED_ERRORS = ["OptionError", "QueryError", "SourceError"];

/** @type {(source: Named, cause: unknown) => never} */
function unreadable({ name }, cause) {
  throw new XwrtError("SourceError", `cannot read ${name || "the source"}: ${messageOf(cause)}`, { cause });
}

/** @type {(counters: Int32Array, place: number) => void} */
function count(counters, place) {
  Atomics.add(counters, place, 1);
  Atomics.notify(counters, place);
}

/** Work that has been checked and may be run once. */
export class Job {
  /** @type {Named[]} */
  #sources;
  /** @type {Opened[]} */
  #opened = [];
  /** @type {PooledWorker | undefined} */
  #worker;
  #stop = new AbortController();
  /** @type {(reason: unknown) => void} Fails whatever is being waited for. */
  #interrupt = () => {};
  #fields;
  #options;

  /**
   * @param {{ job: string } & Record<string, unknown>} fields
   * @param {unknown[]} inputs The source, unless the input is pushed.
   * @param {import("./index.js").DocumentOptions} options
   * @param {import("./options.js").Allowed} allowed
   */
  constructor(fields, inputs, options, allowed) {
    this.#fields = { ...fieldsOf(options, allowed), ...fields };
    this.#options = options;
    if ("expression" in fields && typeof fields.expression !== "string") {
      throw new XwrtError("OptionError", "the expression must be a string");
    }
    const roles = /** @type {const} */ (["model", "patchFrom", "dtd"]);
    const others = roles.flatMap((role) => [options[role] ?? []].flat().map((source) => named(role, source)));
    this.#sources = [...inputs.map((source) => named("input", source)), ...others];
  }

  /**
   * Ends the work at once.
   * @param {unknown} [reason]
   */
  cancel(reason) {
    this.#stop.abort(reason);
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#interrupt(this.#stop.signal.reason);
    for (const source of this.#opened.splice(0)) source.close?.().catch(() => {});
  }

  /**
   * @template T
   * @param {Promise<T>} promise
   * @returns {Promise<T>}
   */
  #unlessCancelled(promise) {
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      promise.then(resolve, reject);
      this.#stop.signal.throwIfAborted();
    });
  }

  /** @type {(source: Named) => Promise<void>} */
  async #open(source) {
    const { from, name } = source;
    const opened =
      from instanceof Uint8Array
        ? { size: from.length, content: from }
        : await platform
            .open(from, name, this.#options.headers ?? {}, this.#stop.signal)
            .catch((cause) => unreadable(source, cause));
    if (this.#stop.signal.aborted) await /** @type {Opened} */ (opened).close?.();
    else this.#opened.push(opened);
  }

  /** @param {Int32Array | undefined} counters */
  async #start(counters) {
    const moduleName = ARCHIVE_JOBS.includes(this.#fields.job) ? "archives" : "queries";
    const module = await this.#unlessCancelled(compile(moduleName));
    for (const source of this.#sources) await this.#unlessCancelled(this.#open(source));
    this.#stop.signal.throwIfAborted();
    const sources = this.#sources.map(({ role, name }, number) => ({ role, name, size: this.#opened[number].size }));
    const contents = this.#opened.map(({ content }) => content);
    const transfer = contents.flatMap((content) => (content instanceof Uint8Array ? [content.buffer] : []));
    this.#worker = PooledWorker.take();
    this.#worker.post(
      { type: "start", moduleName, module, request: { ...this.#fields, sources }, contents, counters },
      transfer,
    );
    return this.#worker;
  }

  /** @param {string} message */
  #aboutInput(message) {
    const [input] = this.#sources;
    return input?.role === "input" && input.name ? `${input.name}: ${message}` : message;
  }

  /**
   * Runs it and gives its output. A lazy job may wait for other jobs, so once it has begun it lets them start.
   * @param {{ isLazy: boolean, pull?: () => Promise<Uint8Array<ArrayBuffer> | null> }} how
   * @returns {AsyncGenerator<Uint8Array<ArrayBuffer>, void>}
   */
  async *output({ isLazy, pull }) {
    const { signal, onProgress, onWarning = console.warn } = this.#options;
    signal?.throwIfAborted();
    const onAbort = () => this.cancel(signal?.reason);
    signal?.addEventListener("abort", onAbort);
    const counters = globalThis.SharedArrayBuffer ? new Int32Array(new SharedArrayBuffer(8)) : undefined;
    const place = queue();
    try {
      await this.#unlessCancelled(place.turn);
      const worker = await this.#start(counters);
      for (;;) {
        const report = await this.#unlessCancelled(worker.next());
        if (report.type === "warning") {
          onWarning(this.#aboutInput(report.message));
        } else if (report.type === "progress") {
          onProgress?.(report.position, report.size);
        } else if (report.type === "read") {
          const reading = this.#opened[report.source].read?.(report.offset, report.length) ?? Promise.resolve(null);
          const bytes = await this.#unlessCancelled(
            reading.catch((cause) => unreadable(this.#sources[report.source], cause)),
          );
          worker.post({ type: "bytes", bytes }, bytes ? [/** @type {ArrayBuffer} */ (bytes.buffer)] : []);
          if (counters) count(counters, ANSWERED);
        } else if (report.type === "starved") {
          place.leave();
          const bytes = await this.#unlessCancelled(pull?.() ?? Promise.resolve(null));
          worker.post({ type: "bytes", bytes }, bytes ? [bytes.buffer] : []);
        } else if (report.type === "output") {
          if (isLazy) place.leave();
          if (counters) count(counters, TAKEN);
          else worker.post({ type: "taken" });
          yield report.bytes instanceof Blob ? new Uint8Array(await report.bytes.arrayBuffer()) : report.bytes;
        } else {
          this.#stop.signal.throwIfAborted();
          if (!report.isBroken) {
            this.#worker = undefined;
            worker.release();
          }
          place.leave();
          if (report.bytes?.length) yield report.bytes;
          if (!report.error) return;
          const { name, message } = report.error;
          throw new XwrtError(name, UNNAMED_ERRORS.includes(name) ? message : this.#aboutInput(message));
        }
      }
    } finally {
      signal?.removeEventListener("abort", onAbort);
      place.leave();
      this.cancel();
    }
  }
}
