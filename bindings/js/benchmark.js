// Holds the package to its targets: `node bindings/js/benchmark.js XWRT FILE...`, after `.ci/js build`.
// XWRT is a release build of the command. Both sides unpack level 6 on one thread; times are the best of 15 runs.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";

const RUNS = 15;
const [MIN_SHARE, MAX_GZIPPED] = [0.4, 1e6];

const [command, ...files] = process.argv.slice(2);
if (files.length === 0) throw new Error("usage: node benchmark.js XWRT FILE...");
const lib = new URL("../../target/js/package/lib/", import.meta.url);
/** @type {typeof import("./lib/index.js")} */
const xwrt = await import(new URL("node.js", lib).href);

/** @param {() => unknown} work */
async function bestMs(work) {
  let best = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "xwrt-benchmark-"));
const packed = path.join(folder, "packed.xwrt");
/** @param {string[]} args */
const nativeMs = (...args) => bestMs(() => execFileSync(command, args, { stdio: "ignore" }));
// Starting a process is no part of unpacking.
const startMs = await nativeMs("--version");

console.log("File                  Native, ms   open(), ms   Share   decompress(), ms   Share");
const sums = [0, 0, 0];
/** @type {(name: string, times: number[]) => void} */
const print = (name, [native, stream, whole]) => {
  const cells = [
    native.toFixed(1),
    stream.toFixed(1),
    (native / stream).toFixed(2),
    whole.toFixed(1),
    (native / whole).toFixed(2),
  ];
  console.log(name.padEnd(20) + cells.map((cell, at) => cell.padStart([12, 13, 8, 19, 8][at])).join(""));
};
for (const file of files) {
  execFileSync(command, ["-l6", "-fo", packed, file]);
  const archive = fs.readFileSync(packed);
  if (!fs.readFileSync(file).equals(await xwrt.decompress(archive))) throw new Error(`${file} does not come back`);
  const times = [
    (await nativeMs("-dc", "-T1", packed)) - startMs,
    await bestMs(() => xwrt.open(archive).pipeTo(new WritableStream())),
    await bestMs(() => xwrt.decompress(archive)),
  ];
  times.forEach((time, at) => (sums[at] += time));
  print(path.basename(file), times);
}
fs.rmSync(folder, { recursive: true });
print("All", sums);

const share = sums[0] / Math.max(sums[1], sums[2]);
console.log(`\nUnpacking: ${share.toFixed(2)} of native speed; the target is at least ${MIN_SHARE}.`);
for (const name of ["archives.wasm", "queries.wasm"]) {
  const gzipped = gzipSync(fs.readFileSync(new URL(name, lib)), { level: 9 }).length;
  console.log(`${name}: ${gzipped} bytes gzipped; the target is at most ${MAX_GZIPPED}.`);
}
