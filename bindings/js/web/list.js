// A long list with a filter. It is one stop for the Tab key, and the arrow keys move within it.

import { byId, element, fieldById, formatCount } from "./dom.js";

const PAGE = 200;

/** @type {(row: Element | null | undefined) => HTMLButtonElement[]} */
const buttonsOf = (row) => Array.from(row?.querySelectorAll("button") ?? []);

/**
 * @template Item
 * @param {string} id Of the section.
 * @param {Item[]} items
 * @param {(item: Item) => string} textOf
 * @param {(item: Item) => Node[]} render
 */
export function showList(id, items, textOf, render) {
  const [list, filter] = [byId(`${id}-list`), fieldById(`${id}-filter`)];

  /** @param {Element | null | undefined} row */
  function makeTabStop(row) {
    for (const button of buttonsOf(list)) button.tabIndex = row?.contains(button) ? 0 : -1;
  }

  /** @type {(found: Item[], from: number) => HTMLElement[]} */
  function append(found, from) {
    const rows = found.slice(from, from + PAGE).map((item) => element("li", {}, ...render(item)));
    const left = found.length - from - rows.length;
    if (left > 0) {
      const onclick = () => {
        list.lastElementChild?.remove();
        append(found, from + PAGE)
          .flatMap(buttonsOf)[0]
          ?.focus();
      };
      rows.push(element("li", {}, element("button", { onclick }, `Show more (${formatCount(left)} left)`)));
    }
    list.append(...rows);
    makeTabStop(rows.find((row) => row.querySelector("button")));
    return rows;
  }

  function refill() {
    const wanted = filter.value.toLowerCase();
    const found = items.filter((item) => textOf(item).toLowerCase().includes(wanted));
    list.replaceChildren(...(wanted && found.length === 0 ? [element("li", { className: "hint" }, "None.")] : []));
    append(found, 0);
  }

  list.onkeydown = (event) => {
    const rows = Array.from(list.children).filter((row) => row.querySelector("button"));
    const at = rows.findIndex((row) => row.contains(document.activeElement));
    const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: rows.length - 1 }[event.key];
    if (to === undefined || !rows[to]) return;
    event.preventDefault();
    makeTabStop(rows[to]);
    buttonsOf(rows[to])[0].focus();
  };
  filter.value = "";
  filter.hidden = items.length < 10;
  filter.oninput = refill;
  refill();
}

/**
 * Marks one button of a section's list as the chosen one, or none.
 * @type {(id: string, button?: HTMLElement) => void}
 */
export function markChosen(id, button) {
  byId(`${id}-list`).querySelector("[aria-current]")?.removeAttribute("aria-current");
  button?.setAttribute("aria-current", "true");
}
