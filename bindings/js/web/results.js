// Runs an expression and shows its value, its matches or its table.

import * as xwrt from "./lib/index.js";
import { byId, element, formatCount, shorten } from "./dom.js";
import { save } from "./save.js";
import { Status } from "./status.js";

/**
 * @typedef {object} Target What is queried.
 * @property {Blob} archive
 * @property {string} name That of the original, or of the member.
 * @property {number} size
 * @property {number} [member]
 */

/** @typedef {{ view: HTMLElement, shown?: number, hasMore?: boolean }} Result */

const FIRST_LIMIT = 100;
const [MAX_MATCH, MAX_CELL] = [2000, 300];
/** A query for the root of a huge document should fail in words, before the browser runs out of memory. */
const memoryLimit = 2 ** 31;

const status = new Status("query-status");
const saving = new Status("csv-saving");

/** @type {(cell: xwrt.Cell | undefined) => string} */
function textOf(cell) {
  if (Array.isArray(cell)) return cell.map(textOf).join(", ");
  return cell instanceof Object ? textOf(Object.values(cell)) : String(cell ?? "");
}

/** @type {(rows: xwrt.Row[]) => HTMLElement} */
function tableOf(rows) {
  const names = Object.keys(rows[0] ?? {});
  const isNumber = names.map((name) => rows.every((row) => /^-?[\d.]*$/.test(textOf(row[name]))));
  /** @type {(tag: "th" | "td", texts: string[]) => HTMLElement} */
  const line = (tag, texts) => {
    const cells = texts.map((text, at) => {
      const short = shorten(text, MAX_CELL);
      return element(tag, { className: isNumber[at] ? "number" : "", title: text.length > 30 ? short : "" }, short);
    });
    return element("tr", {}, ...cells);
  };
  const body = rows.map((row) =>
    line(
      "td",
      names.map((name) => textOf(row[name])),
    ),
  );
  return element("table", {}, element("thead", {}, line("th", names)), element("tbody", {}, ...body));
}

/** @type {(match: xwrt.Match) => HTMLElement} */
function itemOf({ member, path, offset, xml }) {
  const place = `${member === null ? "" : `${member}: `}${path}, at byte ${formatCount(offset)}`;
  return element("li", {}, element("p", { className: "place" }, place), element("pre", {}, shorten(xml, MAX_MATCH)));
}

/** @type {(archive: Blob, expression: string, limit: number, options: xwrt.ExpressionOptions) => Promise<Result>} */
async function findMatches(archive, expression, limit, options) {
  const found = await xwrt.query(archive, expression, { ...options, limit: limit + 1 });
  if (typeof found !== "object") {
    return { view: element("pre", { className: "scalar" }, shorten(String(found), MAX_MATCH) || "(an empty string)") };
  }
  const all = Array.isArray(found) ? found : Object.entries(found).map(([member, value]) => ({ member, value }));
  const view = Array.isArray(found)
    ? element("ol", {}, ...found.slice(0, limit).map(itemOf))
    : tableOf(/** @type {xwrt.Row[]} */ (all).slice(0, limit));
  return { view, shown: Array.isArray(found) ? Math.min(all.length, limit) : undefined, hasMore: all.length > limit };
}

/** @type {typeof findMatches} */
async function findRows(archive, expression, limit, options) {
  const rows = [];
  // As text, a value shows as the document spells it.
  const table = xwrt.readTable(archive, expression, { ...options, limit: limit + 1, allText: true });
  for await (const row of table) rows.push(row);
  return { view: tableOf(rows.slice(0, limit)), shown: Math.min(rows.length, limit), hasMore: rows.length > limit };
}

export function clearResults() {
  status.clear();
  byId("tally").textContent = "";
  byId("results").replaceChildren();
  for (const id of ["results", "more", "save-csv"]) byId(id).hidden = true;
}

/**
 * @param {Target} target
 * @param {string} expression
 * @param {"matches" | "table" | "either"} form `either` is a table if the nodes make one.
 */
export function showResults(target, expression, form, limit = FIRST_LIMIT) {
  const { archive, member } = target;
  if (limit === FIRST_LIMIT) clearResults();
  return status.run("Searching", async (control) => {
    const options = { ...control, member, memoryLimit };
    const rows =
      form === "matches"
        ? undefined
        : await findRows(archive, expression, limit, options).catch((error) => {
            if (form === "table" || error.name !== "TableError") throw error;
          });
    const { view, shown, hasMore } = rows || (await findMatches(archive, expression, limit, options));
    const [results, more, csv] = [byId("results"), byId("more"), byId("save-csv")];
    results.replaceChildren(view);
    results.hidden = shown === 0;
    if (document.activeElement === more) results.focus();
    more.hidden = !hasMore;
    more.onclick = () => showResults(target, expression, form, 2 * limit);
    csv.hidden = !rows || shown === 0;
    csv.onclick = () =>
      saving.run("Writing the CSV", (control) => {
        const stream = xwrt.readTable(archive, expression, { ...control, member, memoryLimit }).stream("csv");
        return save(`${target.name.replace(/\.\w+$/, "")}.csv`, target.size, stream);
      });
    if (shown === undefined) return;

    const [one, many] = rows ? ["row", "rows"] : ["match", "matches"];
    const tally = byId("tally");
    tally.textContent = `${hasMore ? "The first " : ""}${formatCount(shown)} ${shown === 1 ? one : many}`;
    if (shown === 0) tally.textContent = "Nothing matches. Names must be spelt as under Paths.";
    if (!hasMore) return;
    const counts = await xwrt.query(archive, `count(${expression})`, options);
    const total = Object.values(typeof counts === "object" ? counts : [counts]).reduce((a, b) => a + Number(b), 0);
    tally.textContent = `The first ${formatCount(shown)} of ${formatCount(total)} ${many}`;
  });
}
