// Where the bids come from: an example, pasted text or a file, with perhaps a file of items.

import { fetchFile } from "../shared/api.js";
import { byId, el, fill } from "../shared/dom.js";
import { button, field, pair, select, textInput } from "../shared/parts.js";
import { attempt, clearProblems, Refusal } from "../shared/problems.js";
import { EXAMPLES } from "./examples.js";

/** Returns `read()` for the `{body, query}` to send, and `locate(place, message)` for errors. */
export function bidSource(maxBundleControl) {
  const [panel, pasted, note] = ["source", "pasted", "example-note"].map(byId);
  const bids = filePicker("Or choose a file", "CSV, Excel, JSON or CATS.", () => {
    if (bids.input.files.length) pasted.value = "";
    forgetExample();
  });
  const items = filePicker("Items file (optional)", "A spreadsheet’s supplies and reserves.");
  const decimal = select([
    ["", "Work it out"],
    ["point", "Point: 1,234.50"],
    ["comma", "Comma: 1.234,50"],
  ]);
  const encoding = textInput({ placeholder: "Work it out" });
  let exampleItems = null;
  let exampleLimit = null;

  const chips = EXAMPLES.map((example) => {
    const chip = button(example.label, () => attempt(chip, () => load(example, chip)), {
      "aria-pressed": "false",
    });
    return chip;
  });

  async function load(example, chip) {
    const text = await (await fetchFile(`examples/${example.bids}`)).text();
    exampleItems =
      example.items && new File([await fetchFile(`examples/${example.items}`)], example.items);
    exampleLimit = String(example.maxBundle ?? "");
    maxBundleControl.value = exampleLimit;
    pasted.value = text;
    pasted.scrollTo(0, 0);
    bids.set(null);
    items.set(exampleItems);
    mark(chip, example.note);
  }

  function mark(chosen, text) {
    for (const chip of chips) chip.ariaPressed = String(chip === chosen);
    note.textContent = text;
    clearProblems(panel);
  }

  /** An example's items and rules must not slip in beside the user's own bids. */
  function forgetExample() {
    if (exampleItems && items.input.files[0] === exampleItems) items.set(null);
    if (maxBundleControl.value === exampleLimit) maxBundleControl.value = "";
    exampleLimit = null;
    mark(null, "");
  }

  pasted.addEventListener("input", () => {
    bids.set(null);
    if (pasted.value) mark(null, "");
    else forgetExample();
  });
  pasted.addEventListener("paste", () => {
    if (pasted.selectionEnd - pasted.selectionStart === pasted.value.length) forgetExample();
  });
  acceptDrops(panel, (files, target) => {
    if (items.element.contains(target)) return items.set(files[0]);
    pasted.value = "";
    forgetExample();
    return bids.set(files[0]);
  });

  fill(byId("examples"), chips);
  fill(byId("files"), bids.element, items.element);
  byId("reading").append(pair(field("Decimal mark", decimal), field("Encoding", encoding)));

  return {
    async read() {
      const file = bids.input.files[0];
      if (!file && !pasted.value.trim()) {
        throw Refusal.at(pasted, "Pick an example, paste your bids or choose a file.");
      }
      const body = new FormData();
      body.append("file", file ? await copyOf(bids.input) : new Blob([pasted.value]));
      if (items.input.files.length) body.append("items", await copyOf(items.input));
      // Pasted text is always sent as UTF-8, whatever it was saved in.
      const named = file && encoding.value.trim();
      return { body, query: { decimal: decimal.value || undefined, encoding: named || undefined } };
    },
    locate(place, message) {
      // Where a setting would settle a doubt, the reader names its flag.
      if (message.includes("--decimal")) return decimal;
      if (place === "encoding" || message.includes("--encoding")) return encoding;
      if (place.startsWith("items file")) return items.input;
      return bids.input.files.length ? bids.input : pasted;
    },
  };
}

function filePicker(label, help, changed = () => {}) {
  const input = el("input", { type: "file" });
  const remove = button(
    "Remove the file",
    () => {
      set(null);
      input.focus();
    },
    { class: "plain", hidden: true },
  );
  const element = field(label, input, { help });
  element.append(remove);
  input.addEventListener("change", () => {
    remove.hidden = input.files.length === 0;
    changed();
  });

  function set(file) {
    const transfer = new DataTransfer();
    if (file) transfer.items.add(file);
    input.files = transfer.files;
    remove.hidden = !file;
  }
  return { element, input, set };
}

/** A file may be dropped anywhere: one that missed the panel would otherwise replace the page. */
function acceptDrops(panel, dropped) {
  const whenFiles = (type, act) =>
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      panel.classList.toggle("dropping", type === "dragover");
      act?.(event);
    });
  whenFiles("dragover");
  whenFiles("dragleave");
  whenFiles("drop", ({ dataTransfer, target }) => dropped(dataTransfer.files, target));
}

/** A copy, so that a later audit is of the bids that were cleared even if the file has changed. */
async function copyOf(input) {
  try {
    return new Blob([await input.files[0].arrayBuffer()]);
  } catch {
    throw Refusal.at(input, "The file has changed or moved since it was chosen. Choose it again.");
  }
}
