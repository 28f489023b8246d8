// Each failure is an error with a plain message, and the next call works.

import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { afterEach, test } from "node:test";
import { bytesOf, command, gather, rows, sample, xwrt } from "./common.js";

const archive = command([], sample);

afterEach(async () => assert.ok(sample.equals(await xwrt.decompress(archive))));

test("bad arguments are refused", async () => {
  const calls = [
    [() => xwrt.compress(sample, { level: 15 }), /level must be from 0 to 14, not 15/],
    [() => xwrt.compress(sample, { level: "6" }), /level must be a whole number/],
    [() => xwrt.compress(sample, { levle: 6 }), /no option "levle"/],
    [() => xwrt.compress(sample, 6), /must be an object/],
    [() => xwrt.compress("<a/>"), /TextEncoder/],
    [() => xwrt.query("<a/>", "/a"), /TextEncoder/],
    [() => xwrt.query(import.meta.url, "/a"), /pathToFileURL/],
    [() => xwrt.query(archive), /expression must be a string/],
    [() => xwrt.decompress(null), /bytes, a Blob or a URL/],
    [async () => xwrt.readTable(archive, "/a").stream("parquet"), /csv, tsv or jsonl/],
  ];
  for (const [call, message] of calls) await assert.rejects(call, { name: "OptionError", message });
});

test("a bad expression is pointed at", async () => {
  const expected = { name: "QueryError", message: /^bad query at column 7/ };
  await assert.rejects(xwrt.query(archive, "//day["), expected);
  await assert.rejects(gather(xwrt.readTable(archive, "//day[")), expected);
  await assert.rejects(xwrt.query(archive, "//day["), xwrt.XwrtError);
});

test("the deepest expression fits the stack", async () => {
  assert.equal(await xwrt.query(archive, `${"not(".repeat(62)}1${")".repeat(62)}`), true);
  await assert.rejects(xwrt.query(archive, "(".repeat(5000)), { name: "QueryError" });
});

test("damage anywhere is an error that names the file", async () => {
  for (let at = 0; at < archive.length; at += 211) {
    const damaged = Buffer.from(archive);
    damaged[at] ^= 0x10;
    for (const bytes of [damaged, archive.subarray(0, at)]) {
      const expected = { name: /^(Archive|CutShort)Error$/, message: /^x\.xwrt: / };
      await assert.rejects(xwrt.decompress(new File([bytes], "x.xwrt")), expected);
    }
  }
});

test("limits hold", async () => {
  await assert.rejects(xwrt.decompress(archive, { outputLimit: 1000 }), { name: "LimitError" });
  await assert.rejects(bytesOf(xwrt.open(archive, { memoryLimit: 1000 })), { name: "LimitError" });
});

test("a signal stops work that runs, and work that waits its turn", async () => {
  const stop = new AbortController();
  const calls = Array.from({ length: 12 }, () => xwrt.compress(rows(5000), { level: 14, signal: stop.signal }));
  setTimeout(() => stop.abort(new Error("enough")), 100);
  await Promise.all(calls.map((call) => assert.rejects(call, /enough/)));
  await assert.rejects(xwrt.list(archive, { signal: AbortSignal.abort() }), { name: "AbortError" });
  assert.equal(getEventListeners(stop.signal, "abort").length, 0);
});
