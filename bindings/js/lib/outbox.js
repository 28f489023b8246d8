// A job's output on its way from the worker, in chunks, and never far ahead of the caller.

import { TAKEN } from "./counters.js";

const CHUNK = 256 << 10;
/** So many chunks may wait for the caller. */
const AHEAD = 16;

export class Outbox {
  #buffer = new Uint8Array(CHUNK);
  #length = 0;
  #isReserved = false;
  #sent = 0;
  #port;
  #counters;
  /** How many chunks the caller has said that it took, where there are no shared counters. */
  taken = 0;

  /**
   * @param {import("./protocol.js").Port} port
   * @param {Int32Array | undefined} counters
   */
  constructor(port, counters) {
    this.#port = port;
    this.#counters = counters;
  }

  /** Whether the worker should listen for the caller before its next step. */
  get isAhead() {
    return !this.#counters && this.#sent - this.taken >= AHEAD;
  }

  /**
   * Makes the next chunk so long.
   * @param {number} length
   */
  reserve(length) {
    try {
      if (length > CHUNK) [this.#buffer, this.#isReserved] = [new Uint8Array(length), true];
    } catch {
      // A damaged archive may claim any length.
    }
  }

  /** @param {Uint8Array} bytes */
  write(bytes) {
    while (bytes.length > 0) {
      if (this.#length === this.#buffer.length) this.#send();
      const part = bytes.subarray(0, this.#buffer.length - this.#length);
      this.#buffer.set(part, this.#length);
      this.#length += part.length;
      bytes = bytes.subarray(part.length);
    }
  }

  /** Sends what there is, unless the caller wants it all at once. */
  flush() {
    if (this.#length > 0 && !this.#isReserved) this.#send();
  }

  /** Takes out what has not been sent. */
  drain() {
    const length = this.#length;
    this.#length = 0;
    if (length < this.#buffer.length) return this.#buffer.slice(0, length);
    const full = this.#buffer;
    this.#buffer = new Uint8Array(CHUNK);
    return full;
  }

  #send() {
    const [bytes, counters] = [this.drain(), this.#counters];
    for (let taken; counters && this.#sent - (taken = Atomics.load(counters, TAKEN)) >= AHEAD;) {
      Atomics.wait(counters, TAKEN, taken);
    }
    // A query is one step, and without shared memory it cannot wait. A browser keeps large Blobs on disk.
    if (this.isAhead) this.#port.post({ type: "output", bytes: new Blob([bytes]) });
    else this.#port.post({ type: "output", bytes }, [bytes.buffer]);
    this.#sent += 1;
  }
}
