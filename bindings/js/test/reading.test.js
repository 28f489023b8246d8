// Queries, tables, members and the kinds of source.

import assert from "node:assert/strict";
import { openAsBlob } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { bytesOf, command, gather, rows, sample, serve, tar, write, xwrt } from "./common.js";

const archive = command([], sample);
const large = command(["-l1", "--block-size=512K"], rows(100_000));
const files = { "/a.xwrt": archive, "/large.xwrt": large };
const server = await serve(files);
const xml = (text) => Buffer.from(text);

test("a query gives a number, a string, a boolean or matches", async () => {
  const shop = await xwrt.compress(xml('<shop><item id="7">Tea &amp; żur</item><item id="8"/></shop>'));
  const expected = [
    ["count(//item)", 2],
    ["number('x')", NaN],
    ["-1 div 0", -Infinity],
    ["string(//item)", "Tea & żur"],
    ["//item/@id = 9", false],
    ["//none", []],
    ["//@id[. = 8]", [{ path: "/shop/item/@id", offset: 46, text: "8", xml: 'id="8"', member: null }]],
  ];
  for (const [expression, value] of expected) assert.deepEqual(await xwrt.query(shop, expression), value);
  assert.deepEqual(await xwrt.query(shop, "//item[@id = $id]", { variables: { id: 7 }, text: true }), ["Tea & żur"]);
  assert.deepEqual(await xwrt.query(shop, "//@id", { limit: 1, text: true }), ["7"]);
});

test("namespaces, a DTD and warnings are as in the command", async () => {
  const options = { namespaces: { p: "urn:x" }, standalone: true };
  assert.equal((await xwrt.query(xml('<a xmlns="urn:x"><b/></a>'), "//p:b", options))[0].xml, '<b xmlns="urn:x"/>');
  const entity = xml('<!DOCTYPE a SYSTEM "a.dtd"><a>&x;</a>');
  assert.equal(await xwrt.query(entity, "string(/a)", { dtd: xml('<!ENTITY x "y">') }), "y");
  const warnings = [];
  await xwrt.query(new File([entity], "a.xml"), "string(/a)", { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /^a\.xml: .*&x;/);
  await assert.rejects(xwrt.query(entity, "string(/a)", { strict: true }), { name: "DocumentError" });
});

test("a forbidden character is found at every place in a vector", async () => {
  for (let at = 0; at < 40; at++) {
    const around = (middle) => xml(`<a>${"x".repeat(at)}${middle}${"ż &lt;]".repeat(9)}</a>`);
    assert.equal((await xwrt.query(around("\t"), "/a", { strict: true })).length, 1);
    for (const bad of ["\x01", "& ", "]]>", "\uffff"]) {
      await assert.rejects(xwrt.query(around(bad), "/a", { strict: true }), { name: "DocumentError" });
    }
  }
});

test("other encodings and formats give the same answer", async () => {
  const shiftJis = Buffer.from('<?xml version="1.0" encoding="Shift_JIS"?><a>\x93\xfa\x96\x7b</a>', "latin1");
  for (const source of [shiftJis, Buffer.from("\ufeff<a>日本</a>", "utf16le"), gzipSync("<a>日本</a>")]) {
    assert.equal(await xwrt.query(source, "string(/a)"), "日本");
  }
});

test("matches come lazily, in order, and may be left", async () => {
  const ids = await gather(xwrt.matches(large, "//row/@id", { text: true }));
  assert.ok(ids.length === 100_000 && ids.every((id, at) => id === String(at)));
  server.sent = 0;
  for await (const match of xwrt.matches(`${server.url}/large.xwrt`, "//row")) {
    assert.equal(match.offset, 7);
    break;
  }
  assert.ok(server.sent < large.length / 2);
  await assert.rejects(gather(xwrt.matches(archive, "count(//day)")), { name: "QueryError" });
});

test("a table has the command's rows", async () => {
  const table = xwrt.readTable(archive, "//day");
  for (const format of ["csv", "tsv", "jsonl"]) {
    assert.deepEqual(await bytesOf(table.stream(format)), command(["--table=//day", `--format=${format}`], archive));
  }
  const lines = command(["--table=//day", "--format=jsonl"], archive).toString().trim().split("\n");
  assert.deepEqual(await gather(table), lines.map(JSON.parse));
  assert.equal((await table.types())["@date"], "date");
  const options = { columns: { station: "../@id", knots: "wind/@knots" }, types: { knots: "text" }, limit: 1 };
  assert.deepEqual(await gather(xwrt.readTable(archive, "//day", options)), [{ station: "WS101", knots: "23" }]);
  assert.deepEqual(await gather(xwrt.readTable(archive, "//none")), []);
});

test("a table keeps long integers exact", async () => {
  const source = xml(
    '<a id="9007199254740993" n="1000000000000000" t="&quot;:12345678901234567,"><b>-9007199254740995</b><b>1</b></a>',
  );
  assert.deepEqual(await gather(xwrt.readTable(source, "/a")), [
    { "@id": 9007199254740993n, "@n": 1e15, "@t": '":12345678901234567,', b: [-9007199254740995n, 1] },
  ]);
});

test("paths have their counts", async () => {
  assert.deepEqual(await xwrt.paths(xml("<a><b n='1'/><b/></a>")), [
    { path: "/a", count: 1 },
    { path: "/a/b", count: 2 },
    { path: "/a/b/@n", count: 1 },
  ]);
});

test("members are listed, read and queried", async () => {
  const plain = tar([
    ["żółw.xml", "<a><b/></a>"],
    ["notes.txt", "plain"],
    ["__proto__", "<a/>"],
  ]);
  for (const source of [plain, gzipSync(plain), await xwrt.compress(plain)]) {
    const all = await xwrt.members(source);
    assert.deepEqual(
      all.map(({ name, size }) => `${name} ${size}`),
      ["żółw.xml 11", "notes.txt 5", "__proto__ 4"],
    );
    for (const member of ["notes.txt", 1]) assert.equal(String(await bytesOf(xwrt.open(source, { member }))), "plain");
    assert.deepEqual(Object.entries(await xwrt.query(source, "count(//b)")), [
      ["żółw.xml", 1],
      ["__proto__", 0],
    ]);
    assert.equal(await xwrt.query(source, "count(//b)", { member: "żółw.xml" }), 1);
    await assert.rejects(xwrt.query(source, "count(//b)", { member: "notes.txt" }), { name: "DocumentError" });
    await assert.rejects(xwrt.query(source, "//b", { member: 9 }), { name: "MemberError" });
    assert.equal((await xwrt.query(source, "//b"))[0].member, "żółw.xml");
    for (const member of ["none", 9])
      await assert.rejects(bytesOf(xwrt.open(source, { member })), { name: "MemberError" });
  }
  assert.deepEqual(await xwrt.members(archive), []);
});

test("a long member of a gzipped tar file needs no temporary file", async () => {
  const long = Buffer.from(`<a>${"<b>text</b>".repeat(1e6)}</a>`);
  const source = gzipSync(
    tar([
      ["long.xml", long],
      ["short.xml", "<a/>"],
    ]),
  );
  assert.ok(long.equals(await bytesOf(xwrt.open(source, { member: "long.xml" }))));
  assert.equal(await xwrt.query(source, "count(//b[. = /a/b[1]])", { member: "long.xml" }), 1e6);
});

test("every kind of source gives the same answer", async () => {
  const file = write("a.xwrt", archive);
  const buffer = new Uint8Array(archive).buffer;
  const url = `${server.url}/a.xwrt`;
  const expected = Number(command(["--query=count(//day)"], archive));
  for (const source of [
    buffer,
    new DataView(buffer),
    new Blob([archive]),
    await openAsBlob(file),
    pathToFileURL(file),
    url,
    new URL(url),
  ]) {
    assert.equal(await xwrt.query(source, "count(//day)"), expected);
  }
});

test("a URL is read by ranges, or once if the server has none", async (t) => {
  const ask = () => xwrt.query(`${server.url}/large.xwrt`, "count(//row[@id > 99990])", { headers: { "x-key": "k" } });
  server.sent = 0;
  assert.equal(await ask(), 9);
  assert.ok(server.sent < large.length / 2, `${server.sent} of ${large.length} bytes`);
  assert.equal(server.lastHeaders["x-key"], "k");
  t.after(() => (server.hasRanges = true));
  Object.assign(server, { sent: 0, hasRanges: false });
  assert.equal(await ask(), 9);
  assert.equal(server.sent, large.length);
});

test("a source that cannot be read is named, without its secrets", async (t) => {
  await assert.rejects(xwrt.list(`${server.url}/none?token=secret`), {
    name: "SourceError",
    message: `cannot read ${server.url}/none: the server answered 404 Not Found`,
  });
  await assert.rejects(xwrt.list(new URL("none.xwrt", import.meta.url)), { name: "SourceError", message: /ENOENT/ });
  let version = 0;
  t.after(() => (server.headers = {}));
  server.headers = {
    get etag() {
      return `"${version++}"`;
    },
  };
  await assert.rejects(xwrt.list(`${server.url}/a.xwrt`), { name: "SourceError", message: /changed on the server/ });
});
