// The page in Chromium. With XWRT_SCREENSHOTS set to a folder, it leaves pictures there.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { command, launchChromium, root, rows, sample, serve, tar, write } from "./common.js";

const server = await serve({}, path.join(root, "target/dist/web"));
const browser = await launchChromium();
const archive = command([], sample);

/** Each test also fails on a script's error, and on any request but for the page's own files. */
function pageTest(name, body, viewport = { width: 1280, height: 900 }) {
  test(name, async (t) => {
    const page = await browser.newPage({ viewport });
    t.after(() => page.close());
    const faults = [];
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
      if (request.method() !== "GET" || !request.url().startsWith(server.url)) faults.push(request.url());
    });
    await page.goto(`${server.url}/index.html`);
    try {
      await body(page);
    } finally {
      const folder = process.env.XWRT_SCREENSHOTS;
      if (folder)
        await page.screenshot({ path: path.join(folder, `${name.replace(/\W+/g, "-")}.png`), fullPage: true });
    }
    assert.deepEqual(faults, []);
  });
}

const choose = (page, name, bytes) => page.setInputFiles("#file", write(name, bytes));
const button = (page, name) => page.getByRole("button", { name, exact: true });
const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return [download.suggestedFilename(), fs.readFileSync(await download.path())];
}

async function ask(page, expression) {
  await page.fill("#expression", expression);
  await page.keyboard.press("Enter");
}

pageTest("a dropped file is packed", async (page) => {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "data.xml"));
    return transfer;
  }, sample.toString());
  await page.dispatchEvent("#start", "drop", { dataTransfer });
  assert.deepEqual(await saved(page, "Save the archive"), ["data.xml.xwrt", archive]);
  await page.selectOption("#level", "9");
  await shows(page, "#sizes dd", /^9$/);
  assert.deepEqual((await saved(page, "Save the archive"))[1], command(["-l9"], sample));
});

pageTest("an archive is explored and saved", async (page) => {
  await choose(page, "data.xml.xwrt", archive);
  await shows(page, "#sizes", "163 kB");
  await shows(page, "#bars li", "pressure");
  assert.deepEqual(await saved(page, "Save the original"), ["data.xml", sample]);
  await button(page, "/network/station/name").click();
  await shows(page, "#results pre", "<name>Mill Sound</name>");
  const days = command(["--query=count(//day)"], archive).toString().trim();
  await ask(page, "count(//day)");
  await shows(page, "#results .scalar", days);
  await button(page, "/network/station/day").click();
  await shows(page, "#tally", `The first 100 of ${days} rows`);
  await button(page, "Show more").click();
  await shows(page, "#tally", `The first 200 of ${days} rows`);
  const csv = command(["--table=/network/station/day"], archive);
  assert.deepEqual(await saved(page, "Save all rows as CSV"), ["data.csv", csv]);
});

pageTest("markup in text and in names stays text", async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  const xml = `<a><b><c><![CDATA[${markup}]]></c></b><b><script>alert(2)</script></b></a>`;
  await choose(
    page,
    "<u>.tar.xwrt",
    command(
      [],
      tar([
        [`${markup}.xml`, xml],
        ["data.xml", sample],
      ]),
    ),
  );
  assert.deepEqual(await saved(page, "Save data.xml"), ["data.xml", sample]);
  await ask(page, "count(//b)");
  await shows(page, "#results tr", `${markup}.xml2`);
  await button(page, `${markup}.xml`).click();
  await button(page, "/a/b").click();
  await shows(page, "#results td", markup);
  await ask(page, "//b");
  await shows(page, "#results pre", "<script>alert(2)</script>");
  assert.equal(await page.locator("body :is(img, script, u)").count(), 0);
});

pageTest("faults get plain messages", async (page) => {
  await choose(page, "cut.xwrt", archive.subarray(0, 3000));
  await shows(page, "[role=alert]", "cut.xwrt: the archive is cut short after 3000 bytes");
  await choose(page, "text.xwrt", sample);
  await shows(page, "[role=alert]", "text.xwrt: not an xwrt archive");
  await choose(page, "flipped.xwrt", Buffer.from(archive).fill(0, 4000, 4010));
  await button(page, "Save the original").click();
  await shows(page, "#saving [role=alert]", "The archive is damaged");
  await choose(page, "good.xwrt", archive);
  await ask(page, "//dya");
  await shows(page, "#tally", "Nothing matches");
  await ask(page, "//day[");
  await shows(page, "#query [role=alert]", "Bad query at column 7");
  assert.equal(await page.getByRole("alert").count(), 1);
});

pageTest("long work can be cancelled", async (page) => {
  await page.selectOption("#level", "14");
  await choose(page, "rows.xml", rows(100_000));
  await page.getByRole("progressbar").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await shows(page, "#opening", "Cancelled");
  await page.selectOption("#level", "1");
  await shows(page, "#paths li", "/rows/row100,000");
  await button(page, "/rows").click();
  await shows(page, "#tally", "Choose a path below it");
});

pageTest("a long archive opens at once, and shows its progress", async (page) => {
  const frame = command(["-l0"], rows(100_000));
  const copies = Math.ceil(500e6 / frame.length);
  const file = write("long.xwrt", "");
  for (let n = 0; n < copies; n++) fs.appendFileSync(file, frame);
  await page.setInputFiles("#file", file);
  await shows(page, "#sizes", /Packed5\d\d MB/);
  await page.locator("progress[value]").first().waitFor();
  await ask(page, "//row/@day");
  await shows(page, "#tally", "The first 100");
  await shows(page, "#bars li", "note");
});

pageTest(
  "it works by keyboard on a narrow screen",
  async (page) => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await Promise.all([page.waitForEvent("filechooser"), press("Tab", "Enter")]);
    await press("Tab", "Enter");
    await shows(page, "#paths li", "/network");
    // From the archive's name, past both buttons that save and the filter.
    await press("Tab", "Tab", "Tab", "Tab", "End", "Home", "ArrowDown", "Enter");
    await shows(page, "#results", 'name="Upland weather stations"');
    await press("Tab");
    await page.keyboard.type("//station");
    await press("Tab", "Tab", "Enter");
    await shows(page, "#results th", "@latitude");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  },
  { width: 360, height: 700 },
);
