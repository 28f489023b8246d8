// The installed package in Chromium, on a page with no special headers.

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { command, consumer, launchChromium, rows, sample, serve } from "./common.js";

const original = rows(60_000);
const large = command(["-l1", "--block-size=512K"], original);
const files = { "/blank.html": Buffer.from("<!doctype html>"), "/sample.xml": sample, "/large.xwrt": large };
const server = await serve(files, path.join(consumer, "node_modules"));
const elsewhere = await serve(files);
const page = await (await launchChromium()).newPage();
await page.goto(`${server.url}/blank.html`);
await page.evaluate(async () => void (self.xwrt = await import("/xwrt/lib/index.js")));

test("every level writes the command's bytes", async () => {
  assert.equal(await page.evaluate(() => crossOriginIsolated), false);
  for (let level = 0; level <= 14; level++) {
    const archive = await page.evaluate(async (level) => {
      const blob = await (await fetch("/sample.xml")).blob();
      return self.xwrt.compress(blob, { level });
    }, level);
    assert.ok(command([`-l${level}`], sample).equals(archive), `level ${level}`);
  }
});

test("a URL is read by ranges, also from another origin", async () => {
  elsewhere.headers = { "access-control-allow-origin": "*" };
  for (const [from, url] of [
    [server, "large.xwrt"],
    [elsewhere, `${elsewhere.url}/large.xwrt`],
  ]) {
    from.sent = 0;
    assert.equal(await page.evaluate((url) => self.xwrt.query(url, "count(//row[@id > 59990])"), url), 9);
    assert.ok(from.sent < large.length / 2, `${from.sent} of ${large.length} bytes`);
  }
  assert.match(await page.evaluate(() => self.xwrt.list("none.xwrt").catch(String)), /^SourceError: .*404/);
});

test("streams carry more than a worker may send ahead", async () => {
  const text = await page.evaluate(() => {
    const { open, compressStream, decompressStream } = self.xwrt;
    const packed = open("large.xwrt").pipeThrough(compressStream({ level: 0, blockSize: 1 << 20 }));
    return new Response(packed.pipeThrough(decompressStream())).text();
  });
  assert.ok(text === original.toString());
});

test("a slow reader gets every row in order", async () => {
  const count = await page.evaluate(async () => {
    let count = 0;
    for await (const row of self.xwrt.readTable("large.xwrt", "//row")) {
      if (count === 0) await new Promise((resolve) => setTimeout(resolve, 1000));
      if (row["@id"] === count) count++;
    }
    return count;
  });
  assert.equal(count, 60_000);
});
