// The bar chart of where an archive's bytes go.

import { element, formatSize } from "./dom.js";

const BARS = 10;

/**
 * A bar for each of the largest parts, and one for the rest.
 * @param {import("./lib/index.js").Listing} listing
 */
export function barsOf({ usage, packed }) {
  /** @type {Map<string, number>} A name comes once for each codec. */
  const sums = new Map();
  for (const part of usage) sums.set(part.name, (sums.get(part.name) ?? 0) + part.packed);
  const parts = [...sums].filter(([, size]) => size > 0).sort((a, b) => b[1] - a[1]);
  if (parts.length > BARS) {
    const rest = parts.splice(BARS - 1);
    parts.push([`(${rest.length} others)`, rest.reduce((sum, [, size]) => sum + size, 0)]);
  }
  const longest = Math.max(...parts.map(([, size]) => size));
  return parts.map(([name, size]) => {
    const bar = element("div", { className: name.startsWith("(") ? "bar shared" : "bar" });
    bar.style.width = `${(100 * size) / longest}%`;
    const figure = `${formatSize(size)} · ${Math.round((100 * size) / packed)}%`;
    const label = element("span", { className: "label", title: name }, name);
    return element("li", {}, label, element("div", {}, bar), element("span", { className: "figure" }, figure));
  });
}
