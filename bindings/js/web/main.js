// Takes a file, packs it unless it is an archive, and shows it.

import * as xwrt from "./lib/index.js";
import { byId, element, fieldById } from "./dom.js";
import { explore } from "./explore.js";
import { Status } from "./status.js";

const LEVELS = 14;
/** @type {Record<number, string>} */
const LEVEL_HINTS = { 1: "fastest", 6: "default", 9: "slow", 14: "smallest, slowest" };

const opening = new Status("opening");
/** @type {File | undefined} The file that was packed last. Another level packs it again. */
let plain;

/** @param {File} file */
function take(file) {
  for (const status of Status.all) status.clear();
  byId("archive").hidden = true;
  const isNamedArchive = /\.xwrt$/i.test(file.name);
  plain = isNamedArchive ? undefined : file;
  void opening.run(`${isNamedArchive ? "Opening" : "Packing"} ${file.name}`, async (control) => {
    const isNew = !isNamedArchive && !(await xwrt.isArchive(file, control));
    if (!isNew) plain = undefined;
    const level = Number(fieldById("level").value);
    const packed = isNew ? await xwrt.compress(file, { ...control, level }) : undefined;
    const sizes = await xwrt.list(packed ?? file, control);
    // Without the file's name, messages about it are shorter.
    const archive = packed ? new Blob([packed]) : file.slice();
    document.body.classList.add("has-file");
    explore(archive, isNew ? `${file.name}.xwrt` : file.name, sizes, isNew);
    // Someone who is going through the levels by keyboard stays there.
    if (document.activeElement !== byId("level")) byId("name").focus({ preventScroll: true });
  });
}

byId("unserved").remove();

for (let level = 1; level <= LEVELS; level++) {
  const label = level in LEVEL_HINTS ? `${level} (${LEVEL_HINTS[level]})` : String(level);
  byId("level").append(element("option", { value: String(level), selected: level === 6 }, label));
}
byId("level").onchange = () => plain && take(plain);

const chooser = fieldById("file");
byId("choose").onclick = () => chooser.click();
chooser.onchange = () => {
  if (chooser.files?.[0]) take(chooser.files[0]);
  // So that the same file can be chosen again.
  chooser.value = "";
};

byId("sample").onclick = () =>
  opening.run("Fetching the sample", async ({ signal }) => {
    const response = await fetch("sample.xml", { signal });
    if (!response.ok) throw new Error(`cannot fetch the sample: the server answered ${response.status}`);
    take(new File([await response.blob()], "sample.xml"));
  });

document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("is-dragging");
};
document.ondragleave = () => document.body.classList.remove("is-dragging");
document.ondrop = (event) => {
  document.body.classList.remove("is-dragging");
  const [file, another] = event.dataTransfer?.files ?? [];
  if (!file) return;
  event.preventDefault();
  take(file);
  if (another) opening.note(`Only ${file.name} was taken. To pack several files, put them in a tar file.`);
};
