// Choosing a file, and saying how its numbers are written.

import { el } from "./dom.js";
import { button, field, select } from "./parts.js";
import { Refusal } from "./problems.js";

/** `changed()` is called when the user chooses or removes a file, but not by `set(file)`. */
export function filePicker(label, { help, changed = () => {} } = {}) {
  const input = el("input", { type: "file" });
  const remove = button(
    "Remove the file",
    () => {
      set(null);
      input.focus();
      changed();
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

  /** A copy, so that a later audit is of the bids that were cleared even if the file has changed. */
  async function content() {
    try {
      return new Blob([await input.files[0].arrayBuffer()]);
    } catch {
      throw Refusal.at(
        input,
        "The file has changed or moved since it was chosen. Choose it again.",
      );
    }
  }
  return { element, input, set, content, chosen: () => input.files[0] };
}

export const decimalMenu = () =>
  select([
    ["", "Work it out"],
    ["point", "Point: 1,234.50"],
    ["comma", "Comma: 1.234,50"],
  ]);
