// Shows an archive: its sizes, its chart, its members and its paths.

import * as xwrt from "./lib/index.js";
import { barsOf } from "./chart.js";
import { byId, element, fieldById, formatCount, formatSize } from "./dom.js";
import { markChosen, showList } from "./list.js";
import { clearResults, showResults } from "./results.js";
import { download, save } from "./save.js";
import { Status } from "./status.js";

/** @import { Target } from "./results.js" */

/** In a longer document, a click does not load an element such as the root. */
const MAX_LONE_PARENT = 10e6;

const saving = new Status("saving");
const charting = new Status("chart-status");
const listing = new Status("members-status");
const savingMember = new Status("member-saving");
const counting = new Status("paths-status");

/** @param {xwrt.Listing} listing */
function showSizes({ original, packed, levels }) {
  const ratio = original / packed;
  const facts = [
    ["Original", formatSize(original), `${formatCount(original)} bytes`],
    ["Packed", formatSize(packed), `${formatCount(packed)} bytes`],
    ["Ratio", `${ratio.toFixed(ratio < 100 ? 1 : 0)} to 1`, ""],
    ["Level", levels.join(", "), ""],
  ];
  byId("sizes").replaceChildren(
    ...facts.map(([term, text, title]) => element("div", {}, element("dt", {}, term), element("dd", { title }, text))),
  );
}

/** @type {(target: Target, paths: xwrt.PathCount[]) => void} */
function showPaths(target, paths) {
  const parents = new Set(paths.map(({ path }) => path.slice(0, path.lastIndexOf("/"))));
  showList(
    "paths",
    paths,
    ({ path }) => path,
    ({ path, count }) => {
      const cut = path.lastIndexOf("/") + 1;
      const parent = element("span", { className: "parent" }, path.slice(0, cut));
      const button = element("button", { className: "name" }, parent, element("wbr", {}), path.slice(cut));
      button.onclick = async () => {
        markChosen("paths", button);
        fieldById("expression").value = path;
        const isBelow = byId("query").offsetTop > byId("paths").offsetTop;
        if (count === 1 && parents.has(path) && target.size > MAX_LONE_PARENT) {
          clearResults();
          byId("tally").textContent =
            "This element may hold most of the document. Choose a path below it, or press Show matches.";
        } else {
          await showResults(target, path, count > 1 && parents.has(path) ? "either" : "matches");
        }
        if (isBelow) byId("query").scrollIntoView({ block: "nearest" });
      };
      return [button, element("span", { className: "figure" }, formatCount(count))];
    },
  );
}

/**
 * Points the paths and the queries at the whole archive, or at one member.
 * @param {Target} target
 */
function aimAt(target) {
  clearResults();
  byId("scope").hidden = target.member === undefined;
  byId("scope-name").textContent = target.name;
  byId("query-form").onsubmit = (event) => {
    event.preventDefault();
    markChosen("paths");
    const form = event.submitter?.getAttribute("value") === "table" ? "table" : "matches";
    void showResults(target, fieldById("expression").value, form);
  };
  showPaths(target, []);
  void counting.run("Counting the paths", async (control) => {
    const paths = await xwrt.paths(target.archive, { ...control, member: target.member });
    if (paths.length === 0) counting.note("There is no XML in it.");
    showPaths(target, paths);
  });
}

/** @type {(archive: Blob, members: xwrt.Member[]) => void} */
function showMembers(archive, members) {
  byId("members-title").textContent = `Members (${formatCount(members.length)})`;
  showList(
    "members",
    members,
    ({ name }) => name,
    ({ number, name, kind, size }) => {
      const figure = element("span", { className: "figure" }, kind === "file" ? formatSize(size) : kind);
      if (kind !== "file") return [element("span", { className: "name" }, name), figure];
      const fileName = name.slice(name.lastIndexOf("/") + 1);
      const button = element("button", { className: "name" }, name);
      button.onclick = () => {
        markChosen("members", button);
        aimAt({ archive, name: fileName, size, member: number });
      };
      const onclick = () =>
        savingMember.run(`Unpacking ${fileName}`, (control) =>
          save(fileName, size, xwrt.open(archive, { ...control, member: number })),
        );
      return [button, figure, element("button", { onclick, ariaLabel: `Save ${name}` }, "Save")];
    },
  );
}

/**
 * @param {Blob} archive
 * @param {string} name The archive's.
 * @param {xwrt.Listing} sizes
 * @param {boolean} isNew Whether it has just been packed, and so is not saved yet.
 */
export function explore(archive, name, sizes, isNew) {
  const whole = { archive, name: name.replace(/\.xwrt$/i, ""), size: sizes.original };
  byId("archive").hidden = false;
  byId("name").textContent = name;
  showSizes(sizes);
  byId("save-archive").hidden = !isNew;
  byId("save-archive").onclick = () => download(name, archive);
  byId("save-original").classList.toggle("primary", !isNew);
  byId("save-original").onclick = () =>
    saving.run("Unpacking", (control) => save(whole.name, whole.size, xwrt.open(archive, control)));
  byId("scope-all").onclick = () => {
    markChosen("members");
    aimAt(whole);
    byId("expression").focus();
  };
  fieldById("expression").value = "";
  aimAt(whole);

  byId("bars").replaceChildren();
  void charting.run("Measuring", async (control) => {
    byId("bars").replaceChildren(...barsOf(await xwrt.list(archive, { ...control, usage: true })));
  });

  // The section appears once there is progress, a fault or a member to show.
  const section = byId("members");
  section.hidden = true;
  showMembers(archive, []);
  byId("members-title").textContent = "Members";
  void listing.run("Listing the members", async (control) => {
    /** @type {typeof control.onProgress} */
    const onProgress = (position, size) => {
      section.hidden &&= position === 0;
      control.onProgress(position, size);
    };
    const members = await xwrt.members(archive, { ...control, onProgress }).catch((error) => {
      if (!control.signal.aborted) section.hidden = false;
      throw error;
    });
    section.hidden = members.length === 0;
    showMembers(archive, members);
  });
}
