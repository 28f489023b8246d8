// The place in a section where its work shows progress, a way to cancel, warnings and errors.

import { byId, element } from "./dom.js";

/** @typedef {Required<Pick<import("./lib/index.js").Options, "signal" | "onProgress" | "onWarning">>} Control */

/** Work that ends sooner shows no progress, so that the page does not flicker. */
const QUIET_MS = 150;
const MAX_WARNINGS = 5;

/** @type {(text: string) => string} */
const sentence = (text) => text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());

export class Status {
  /** @type {Status[]} */
  static all = [];
  #stop = new AbortController();
  #work = element("div", {});
  #messages = element("div", { ariaLive: "polite" });

  /** @param {string} id */
  constructor(id) {
    byId(id).append(this.#work, this.#messages);
    Status.all.push(this);
  }

  /** Ends its work and removes what it shows. */
  clear() {
    this.#stop.abort();
    this.#work.replaceChildren();
    this.#messages.replaceChildren();
  }

  /** @param {string} text */
  note(text) {
    const shown = Array.from(this.#messages.children, (child) => child.textContent);
    if (shown.length < MAX_WARNINGS && !shown.includes(sentence(text))) {
      this.#messages.append(element("p", { className: "note" }, sentence(text)));
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    const [first, ...rest] = (error instanceof Error ? error.message : String(error)).split("\n");
    const detail = rest.length > 0 ? [element("pre", {}, rest.join("\n"))] : [];
    this.#messages.append(element("div", { className: "error", role: "alert" }, sentence(first), ...detail));
  }

  /**
   * Does `work` in place of any earlier work.
   * @param {string} label
   * @param {(control: Control) => Promise<unknown>} work
   */
  async run(label, work) {
    this.clear();
    const stop = (this.#stop = new AbortController());
    const onCancel = () => {
      this.clear();
      const again = element("button", { onclick: () => this.run(label, work) }, "Start again");
      this.#work.append(element("div", { className: "task" }, "Cancelled.", again));
      again.focus();
    };
    const bar = element("progress", { ariaLabel: label });
    const cancel = element("button", { onclick: onCancel, ariaLabel: `Cancel: ${label}` }, "Cancel");
    const row = element("div", { className: "task" }, `${label}…`, bar, cancel);
    const timer = setTimeout(() => stop.signal.aborted || this.#work.append(row), QUIET_MS);
    try {
      await work({
        signal: stop.signal,
        onProgress: (position, size) => (position > 0 ? (bar.value = position / size) : bar.removeAttribute("value")),
        onWarning: (text) => this.note(text),
      });
    } catch (error) {
      if (!stop.signal.aborted) this.#fail(error);
    } finally {
      clearTimeout(timer);
      row.remove();
    }
  }
}
