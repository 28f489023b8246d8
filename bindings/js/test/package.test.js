// The package as a program that has installed it sees it.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { command, consumer, root, rows, sample, serve, tar } from "./common.js";

const put = (name, content) => fs.writeFileSync(path.join(consumer, name), content);
const node = async (...args) =>
  (await promisify(execFile)(process.execPath, args, { cwd: consumer, timeout: 120_000 })).stdout;
const script = (code, ...flags) => node(...flags, "--input-type=module", "-e", `import * as xwrt from "xwrt"; ${code}`);

test("its version is the command's", () => {
  const { version } = JSON.parse(fs.readFileSync(path.join(consumer, "node_modules/xwrt/package.json")));
  assert.equal(command(["--version"]).toString().trim(), `xwrt ${version}`);
});

test("the examples in the manual and the README run", async () => {
  const server = await serve({ "/data.xml.xwrt": command([], sample) });
  put("data.xml", sample);
  put(
    "years.tar",
    tar([
      ["2023.xml", sample],
      ["2024.xml", "<network/>"],
    ]),
  );
  for (const page of ["docs/bindings.md", "bindings/js/README.md"]) {
    const blocks = [...fs.readFileSync(path.join(root, page), "utf8").matchAll(/^```js\n(.*?)^```/gms)];
    assert.ok(blocks.length > 0);
    put("example.js", blocks.map(([, code]) => code.replaceAll("https://example.org", server.url)).join("\n"));
    assert.match(await node("example.js"), /Mill Sound/);
  }
});

test("work that is left half done does not keep Node alive", async () => {
  put("rows.xwrt", command(["-l1"], rows(50_000)));
  const code = `
    const source = new URL("rows.xwrt", import.meta.url);
    globalThis.kept = [xwrt.compressStream(), xwrt.open(source).getReader(), xwrt.matches(source, "//row")];
    await kept[1].read();
    console.log((await kept[2].next()).value.path);`;
  assert.equal(await script(code), "/rows/row\n");
});

test("running out of memory is an error, after which the package works", async () => {
  const code = `
    const big = Buffer.from("<a>" + "<b>some text</b>".repeat(3e6) + "</a>");
    console.log(await xwrt.query(big, "/a").catch(String));
    console.log(await xwrt.query(Buffer.from("<a/>"), "count(/a)"));`;
  assert.match(await script(code, "--wasm-max-mem-pages=500"), /^LimitError: out of memory.*\n1\n$/);
});

test("TypeScript accepts right calls and refuses wrong ones", () => {
  put(
    "typed.ts",
    `import { type Match, type Row, compress, compressStream, matches, query, readTable } from "xwrt";
    const archive: Uint8Array = await compress(new Uint8Array(), { level: 9 });
    export const blob = new Blob([await compress(archive)]);
    const found = await query(blob, "//a");
    export const first: Match | undefined = Array.isArray(found) ? found[0] : undefined;
    for await (const text of matches("a.xwrt", "//a", { text: true })) text.toUpperCase();
    for await (const row of readTable(archive, "//a")) row satisfies Row;
    new Response(blob.stream().pipeThrough(compressStream()));
    // @ts-expect-error
    await compress(archive, { level: "9" });`,
  );
  const tsc = path.join(root, "bindings/js/node_modules/typescript/bin/tsc");
  const flags = "--strict --noEmit --target es2022 --module nodenext --skipDefaultLibCheck".split(" ");
  assert.equal(execFileSync(process.execPath, [tsc, ...flags, "typed.ts"], { cwd: consumer }).toString(), "");
});
