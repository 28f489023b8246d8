// Packing and unpacking, whole and as streams.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { bytesOf, command, root, rows, sample, write, xwrt } from "./common.js";

const same = (actual, expected, message) => assert.ok(Buffer.from(actual).equals(expected), message);

function chunked(bytes, size) {
  let at = 0;
  return new ReadableStream({
    pull: (out) => (at < bytes.length ? out.enqueue(bytes.subarray(at, (at += size))) : out.close()),
  });
}

const INPUTS = {
  empty: Buffer.alloc(0),
  tiny: Buffer.from("<a/>"),
  sample,
  rows: rows(3000),
  utf16: Buffer.from(`\ufeff${rows(300)}`, "utf16le"),
  noise: randomBytes(20_000),
};

for (let level = 0; level <= 14; level++) {
  test(`level ${level} writes the command's bytes, and reads them`, async () => {
    for (const [name, input] of Object.entries(INPUTS)) {
      const archive = await xwrt.compress(input, { level });
      same(archive, command([`-l${level}`], input), name);
      same(await xwrt.decompress(archive), input, name);
    }
  });
}

test("the golden archives give what the command gives, or their error", async () => {
  const folder = path.join(root, "tests/archives");
  const [model, base] = ["good-1.model", "good-1.base"].map((name) => path.join(folder, name));
  const options = { model: fs.readFileSync(model), patchFrom: new File([fs.readFileSync(base)], "good-1.base") };
  const lines = [...fs.readFileSync(path.join(folder, "expected.txt"), "utf8").matchAll(/^(\S+\.xwrt) +(.*)$/gm)];
  assert.ok(lines.length > 60);
  for (const [, name, expected] of lines) {
    const archive = fs.readFileSync(path.join(folder, name));
    if (name.startsWith("good")) {
      const original = command(["-d", "-D", model, "--patch-from", base], archive);
      assert.equal(original.length, parseInt(expected));
      same(await xwrt.decompress(archive, options), original, name);
      same(await bytesOf(chunked(archive, 97).pipeThrough(xwrt.decompressStream(options))), original, name);
    } else {
      await assert.rejects(xwrt.decompress(archive, options), { message: expected }, name);
    }
  }
});

test("a model and a base give the command's bytes", async () => {
  const model = path.join(root, "tests/archives/good-1.model");
  same(await xwrt.compress(rows(2), { model: fs.readFileSync(model) }), command(["-D", model], rows(2)));
  const changed = Buffer.from(sample.toString().replace("Mill Sound", "Mill Bay"));
  const patch = await xwrt.compress(changed, { patchFrom: new File([sample], "old.xml") });
  same(patch, command(["--patch-from", write("old.xml", sample)], changed));
  await assert.rejects(xwrt.decompress(patch), { name: "PatchError" });
});

test("streams do not depend on their chunks", async () => {
  const input = rows(20_000);
  const archive = command(["-l2", "--block-size=256K"], input);
  for (const size of [300, 70_000, input.length]) {
    const packing = xwrt.compressStream({ level: 2, blockSize: 256 << 10 });
    same(await bytesOf(chunked(input, size).pipeThrough(packing)), archive);
    same(await bytesOf(chunked(archive, size).pipeThrough(xwrt.decompressStream())), input);
  }
  same(await bytesOf(xwrt.open(new Blob([archive]))), input);
});

test("a stream gives a block before its input ends, and reports a cut", async () => {
  const archive = command(["-l1", "--block-size=64K"], rows(3000));
  const { readable, writable } = xwrt.decompressStream();
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  await writer.write(archive.subarray(0, archive.length >> 1));
  assert.match(Buffer.from((await reader.read()).value).toString(), /^<rows>/);
  reader.releaseLock();
  writer.close().catch(() => {});
  await assert.rejects(bytesOf(readable), { name: "CutShortError" });
});

test("a stream that nobody reads stops taking input", async () => {
  const frame = await xwrt.compress(rows(5000), { level: 0 });
  let pulled = 0;
  const endless = new ReadableStream({ pull: (out) => (pulled++, out.enqueue(frame)) });
  const reader = endless.pipeThrough(xwrt.decompressStream()).getReader();
  await reader.read();
  await sleep(500);
  assert.ok(pulled < 30, `${pulled} frames`);
  await reader.cancel();
});

test("an error on either side of a stream reaches the other", async () => {
  const broken = new ReadableStream({ pull: (out) => out.error(new Error("the disk is gone")) });
  await assert.rejects(bytesOf(broken.pipeThrough(xwrt.compressStream())), /the disk is gone/);
  const endless = new ReadableStream({ pull: (out) => out.enqueue(sample) });
  await assert.rejects(endless.pipeTo(xwrt.decompressStream().writable), { name: "ArchiveError" });
  const text = new Blob(["<a/>"]).stream().pipeThrough(new TextDecoderStream());
  await assert.rejects(bytesOf(text.pipeThrough(xwrt.compressStream())), { name: "OptionError" });
});

test("more streams than workers can wait for each other", async () => {
  let stream = chunked(sample, 5000);
  for (let n = 0; n < 6; n++) {
    stream = stream.pipeThrough(xwrt.compressStream({ level: 1 })).pipeThrough(xwrt.decompressStream());
  }
  same(await bytesOf(stream), sample);
});

test("many calls at once each get their own answer, from the bytes that they were given", async () => {
  const buffer = Buffer.alloc(20);
  const calls = Array.from({ length: 300 }, (_, n) =>
    xwrt.compress(buffer.subarray(3, 3 + buffer.write(`<a>${n}</a>`, 3))),
  );
  const values = await Promise.all(calls.map(async (archive) => xwrt.query(await archive, "number(/a)")));
  assert.deepEqual(values, [...calls.keys()]);
});

test("list and isArchive describe an archive", async () => {
  const archive = await xwrt.compress(sample, { level: 3, blockSize: 100_000 });
  const facts = { original: sample.length, packed: archive.length, blocks: 2, levels: [3], usage: [] };
  assert.deepEqual(await xwrt.list(archive), facts);
  const { usage } = await xwrt.list(archive, { usage: true });
  assert.ok(usage.some(({ name, packed }) => name === "pressure" && packed > 0));
  assert.deepEqual([await xwrt.isArchive(archive), await xwrt.isArchive(sample)], [true, false]);
});
