// What the tests share: the installed package, the command, scratch files and a web server.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const consumer = path.join(root, "target/js/consumer");
export const xwrt = await import(pathToFileURL(path.join(consumer, "xwrt.js")).href);

export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "xwrt-js-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

export const sample = fs.readFileSync(path.join(root, "wratislavia/sample.xml"));

export function command(args, input) {
  return execFileSync(process.env.XWRT, args, { input, cwd: scratch, maxBuffer: Infinity, stdio: "pipe" });
}

export function write(name, bytes) {
  const file = path.join(scratch, name);
  fs.writeFileSync(file, bytes);
  return file;
}

/** A tar file of [name, content] pairs. */
export function tar(files) {
  for (const [name, content] of files) write(name, content);
  return execFileSync("tar", ["-cf-", ...files.map(([name]) => name)], { cwd: scratch, maxBuffer: Infinity });
}

/** Rows with numbers, dates and running text, the same on every run. */
export function rows(count) {
  let state = 1;
  const next = (bound) => (state = (state * 48271) % 2147483647) % bound;
  const word = () => `w${(next(60) * next(60) * 7919).toString(36)}`;
  const row = (_, id) =>
    `<row id="${id}" day="2024-0${1 + next(9)}-1${next(10)}"><price>${next(9000) / 100}</price>` +
    `<note>${Array.from({ length: 12 }, word).join(" ")}, żółć.</note></row>\n`;
  return Buffer.from(`<rows>\n${Array.from({ length: count }, row).join("")}</rows>\n`);
}

export async function gather(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export const bytesOf = async (stream) => Buffer.concat(await gather(stream));

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/**
 * Serves `files`, and then a folder, on the loopback interface. `sent` counts the bytes of `files`.
 * Change `hasRanges` and `headers` to get another server.
 */
export async function serve(files, folder) {
  const state = { sent: 0, hasRanges: true, headers: {} };
  const server = http.createServer((request, response) => {
    const name = new URL(request.url, state.url).pathname;
    const onDisk = folder && fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile();
    let body = files[name] ?? (onDisk && fs.readFileSync(path.join(folder, name)));
    if (!body) return response.writeHead(404).end();
    const range = state.hasRanges && request.headers.range?.match(/(\d+)-(\d+)/);
    const headers = { "content-type": TYPES[path.extname(name)] ?? "application/octet-stream", ...state.headers };
    if (range) {
      headers["content-range"] = `bytes ${range[1]}-${range[2]}/${body.length}`;
      body = body.subarray(Number(range[1]), Number(range[2]) + 1);
    }
    if (name in files && request.method === "GET") state.sent += body.length;
    state.lastHeaders = request.headers;
    response.writeHead(range ? 206 : 200, { ...headers, "content-length": body.length }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  state.url = `http://127.0.0.1:${server.address().port}`;
  after(() => server.close().closeAllConnections());
  return state;
}

export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  const executablePath = process.env.XWRT_CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath });
  after(() => browser.close());
  return browser;
}
