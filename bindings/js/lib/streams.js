// A job's input and output as whole arrays, as lines and as web streams.

import { XwrtError } from "./error.js";
import { copyOf } from "./sources.js";

/** @import { Job } from "./job.js" */

/** Small chunks go to the worker together: so many bytes, or as many as arrive in so long. */
const [BATCH, BATCH_MS] = [1 << 20, 4];

/** @param {Uint8Array[]} chunks */
function concatenate(chunks) {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  let all;
  try {
    all = new Uint8Array(length);
  } catch (cause) {
    throw new XwrtError("LimitError", `${length} bytes do not fit in one array; use a stream`, { cause });
  }
  chunks.reduce((offset, chunk) => (all.set(chunk, offset), offset + chunk.length), 0);
  return all;
}

/** @param {Job} job */
export async function bytesOf(job) {
  const chunks = [];
  for await (const chunk of job.output({ isLazy: false })) chunks.push(chunk);
  return chunks.length === 1 ? chunks[0] : concatenate(chunks);
}

/**
 * The whole lines, a chunk's worth at a time.
 * @param {Job} job
 * @param {boolean} isLazy
 */
export async function* linesOf(job, isLazy) {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of job.output({ isLazy })) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield lines;
  }
}

/**
 * Each line, parsed. The shapes are those that `src/jobs.rs` prints.
 * @param {Job} job
 */
export async function recordsOf(job) {
  const records = [];
  for await (const lines of linesOf(job, false)) for (const line of lines) records.push(JSON.parse(line));
  return records;
}

/**
 * A function that gives the next bytes, or `null` at the end.
 * @param {ReadableStreamDefaultReader<unknown>} reader
 */
function batchesOf(reader) {
  const readCopy = async () => {
    const { done, value } = await reader.read();
    const bytes = done ? null : copyOf(value);
    if (bytes === undefined) throw new XwrtError("OptionError", "each chunk of a stream must be bytes");
    return bytes;
  };
  /** @type {ReturnType<typeof readCopy> | undefined} A read that the last batch did not wait for. */
  let pending;
  return async () => {
    /** @type {Promise<undefined> | undefined} */
    let deadline;
    const chunks = [];
    for (let length = 0; length < BATCH;) {
      pending ??= readCopy();
      if (length > 0) deadline ??= new Promise((resolve) => setTimeout(() => resolve(undefined), BATCH_MS));
      const bytes = await (deadline ? Promise.race([pending, deadline]) : pending);
      if (!bytes) return length > 0 ? concatenate(chunks) : null;
      pending = undefined;
      chunks.push(bytes);
      length += bytes.length;
    }
    return chunks.length === 1 ? chunks[0] : concatenate(chunks);
  };
}

/**
 * @param {Job} job
 * @param {ReadableStreamDefaultReader<unknown>} [input] What is pushed into the job.
 * @returns {ReadableStream<Uint8Array<ArrayBuffer>>}
 */
export function streamOf(job, input) {
  const output = job.output({ isLazy: true, pull: input && batchesOf(input) });
  /** @param {unknown} reason */
  const refuseInput = (reason) => input?.cancel(reason).catch(() => {});
  return new ReadableStream(
    {
      async pull(controller) {
        try {
          const { done, value } = await output.next();
          if (done) controller.close();
          else controller.enqueue(value);
        } catch (error) {
          void refuseInput(error);
          throw error;
        }
      },
      async cancel(reason) {
        job.cancel(reason);
        await Promise.all([output.return(), refuseInput(reason)]);
      },
    },
    // A transform takes input before anybody reads from it. Any other stream waits to be read.
    { highWaterMark: input ? 1 : 0 },
  );
}

/** @param {Job} job */
export function transformOf(job) {
  const { readable, writable } = new TransformStream();
  return { readable: streamOf(job, readable.getReader()), writable };
}
