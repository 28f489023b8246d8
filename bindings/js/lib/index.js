// The package's functions. `index.d.ts` describes them.

import { XwrtError } from "./error.js";
import { Job } from "./job.js";
import { COMMON, DOCUMENT, LIST, OPEN, PACK, QUERY, READ, TABLE } from "./options.js";
import { parseRow } from "./rows.js";
import { bytesOf, linesOf, recordsOf, streamOf, transformOf } from "./streams.js";

/** @import * as api from "./index.js" */

export { XwrtError };

/** @type {typeof api.compress} */
export const compress = async (source, options = {}) => {
  if (typeof source === "string") {
    throw new XwrtError("OptionError", "the source must be bytes; pass text as new TextEncoder().encode(text)");
  }
  return bytesOf(new Job({ job: "pack" }, [source], options, PACK));
};

/** @type {typeof api.decompress} */
export const decompress = async (source, options = {}) =>
  bytesOf(new Job({ job: "unpack", whole: true }, [source], options, READ));

/** @type {typeof api.compressStream} */
export const compressStream = (options = {}) => transformOf(new Job({ job: "pack" }, [], options, PACK));

/** @type {typeof api.decompressStream} */
export const decompressStream = (options = {}) => transformOf(new Job({ job: "unpack" }, [], options, READ));

/** @type {typeof api.open} */
export const open = (source, options = {}) =>
  streamOf(new Job({ job: options?.member === undefined ? "unpack" : "member" }, [source], options, OPEN));

/** @type {(record: string | [string, number, string, string, string | null]) => string | api.Match} */
function matchOf(record) {
  if (typeof record === "string") return record;
  const [path, offset, text, xml, member] = record;
  return { path, offset, text, xml, member };
}

/** @type {(source: api.Source, expression: string, options?: api.QueryOptions) => Promise<unknown>} */
export const query = async (source, expression, options = {}) => {
  const [givesNodes, ...records] = await recordsOf(new Job({ job: "query", expression }, [source], options, QUERY));
  if (givesNodes) return records.map(matchOf);
  const values = records.map(([member, value]) => [member, Array.isArray(value) ? Number(value[0]) : value]);
  if (options.member !== undefined && values.length === 0) {
    throw new XwrtError("DocumentError", `the member ${JSON.stringify(options.member)} is no XML document`);
  }
  const isOne = options.member !== undefined || values[0]?.[0] === null;
  return isOne ? values[0][1] : Object.fromEntries(values);
};

/**
 * @param {Job} job
 * @returns {AsyncGenerator<string | api.Match, void>}
 */
async function* matchesOf(job) {
  for await (const lines of linesOf(job, true)) {
    for (const line of lines) if (line !== "true") yield matchOf(JSON.parse(line));
  }
}

/** @type {(source: api.Source, expression: string, options?: api.QueryOptions) => AsyncGenerator<unknown, void>} */
export const matches = (source, expression, options = {}) =>
  matchesOf(new Job({ job: "query", expression, needsNodes: true }, [source], options, QUERY));

/** @type {typeof api.readTable} */
export const readTable = (source, rows, options = {}) => {
  /** @param {string} format */
  const job = (format) => new Job({ job: "table", expression: rows, format }, [source], options, TABLE);
  return {
    async *[Symbol.asyncIterator]() {
      for await (const lines of linesOf(job("jsonl"), true)) for (const line of lines) yield parseRow(line);
    },
    async types() {
      /** @type {string[]} */
      const [schema] = await recordsOf(job("schema"));
      return Object.fromEntries(Array.from(schema.matchAll(/([^\n]*)\t([^\n]*)/g), ([, name, type]) => [name, type]));
    },
    stream(format) {
      if (["csv", "tsv", "jsonl"].includes(format)) return streamOf(job(format));
      throw new XwrtError("OptionError", "the format must be csv, tsv or jsonl");
    },
  };
};

/** @type {typeof api.members} */
export const members = async (source, options = {}) => {
  const records = await recordsOf(new Job({ job: "members" }, [source], options, READ));
  return records.map(([number, name, kind, size, seconds, mode, link]) => {
    return { number, name, kind, size, modified: new Date(1000 * seconds), mode, link };
  });
};

/** @type {typeof api.paths} */
export const paths = async (source, options = {}) => {
  const records = await recordsOf(new Job({ job: "paths" }, [source], options, DOCUMENT));
  return records.map(([path, count]) => ({ path, count }));
};

/** @type {typeof api.list} */
export const list = async (source, options = {}) => {
  const [head, ...parts] = await recordsOf(new Job({ job: "list" }, [source], options, LIST));
  const [original, packed, blocks, levels] = head;
  const usage = parts.map(([name, codec, backend, original, packed]) => ({ name, codec, backend, original, packed }));
  return { original, packed, blocks, levels, usage };
};

/** @type {typeof api.isArchive} */
export const isArchive = async (source, options = {}) =>
  (await recordsOf(new Job({ job: "isArchive" }, [source], options, COMMON)))[0];
