// An instance of the module, with the functions that `src/host.rs` imports.

/**
 * What the module asks of the job that it is doing.
 * @typedef {object} Host
 * @property {(source: number, offset: number, length: number) => Uint8Array} read
 * @property {(length: number) => Uint8Array | undefined} readPushed Empty at the end; nothing if it must wait.
 * @property {(length: number) => void} reserve
 * @property {(bytes: Uint8Array) => void} write The bytes are valid only during the call.
 * @property {(kind: string, text: string) => void} report
 */

/** As `Step` in `src/jobs.rs`. */
export const [DONE, MORE, STARVED] = [0, 1, 2];

/** @param {WebAssembly.Module} module */
export async function instantiate(module) {
  /** @type {Host} */
  let host;
  /** @type {Uint8Array} */
  let request;
  /** @type {(pointer: number, length: number) => Uint8Array<ArrayBuffer>} Addresses past 2 GiB arrive negative. */
  const view = (pointer, length) => new Uint8Array(exports.memory.buffer, pointer >>> 0, length >>> 0);
  /** @type {(pointer: number, bytes: Uint8Array | undefined) => number} */
  const give = (pointer, bytes) => {
    if (bytes) view(pointer, bytes.length).set(bytes);
    return bytes?.length ?? -1;
  };
  /** @type {(pointer: number, length: number) => string} */
  const text = (pointer, length) => new TextDecoder().decode(view(pointer, length));

  /** @type {Record<string, (...numbers: number[]) => unknown>} */
  const imports = {
    read_request: (pointer) => give(pointer, request),
    read_source: (source, offset, pointer, length) => give(pointer, host.read(source, offset, length)),
    read_pushed: (pointer, length) => give(pointer, host.readPushed(length)),
    read_random: (pointer, length) => crypto.getRandomValues(view(pointer, length)),
    reserve_output: (length) => host.reserve(length),
    write_output: (pointer, length) => host.write(view(pointer, length)),
    write_report: (kind, kindLength, pointer, length) => host.report(text(kind, kindLength), text(pointer, length)),
  };
  const instance = await WebAssembly.instantiate(module, { host: imports });
  const exports = /** @type {{ memory: WebAssembly.Memory, start(length: number): number, step(): number }} */ (
    instance.exports
  );
  return {
    /** @type {(job: Host, fields: object) => number} */
    start(job, fields) {
      [host, request] = [job, new TextEncoder().encode(JSON.stringify(fields))];
      return exports.start(request.length);
    },
    step: exports.step,
  };
}
