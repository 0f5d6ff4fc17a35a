// Items from pasted cells or a file. The service reads them, just as it reads an items file.

import { call } from "../shared/api.js";
import { el, fill } from "../shared/dom.js";
import { decimalMenu, filePicker } from "../shared/files.js";
import { plainWarnings } from "../shared/flags.js";
import { counted } from "../shared/format.js";
import { actions, button, disclosure, field, notice } from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";

/** `add(items)` gets what was read. Returns the `element`, and `takeWhatWaits()`. */
export function itemsImporter(voice, add) {
  const pasted = el("textarea", { class: "code", rows: 5, spellcheck: "false", wrap: "off" });
  const file = filePicker("Or choose a file");
  const decimal = decimalMenu();
  const decimalField = field("Decimal mark", decimal, { short: true });
  const report = el("div", { class: "stack tight", role: "status" });
  const addThese = button("Add these items", () => attempt(addThese, take));
  const isWaiting = () => Boolean(file.chosen() || pasted.value.trim());

  async function take() {
    if (!isWaiting()) throw Refusal.at(pasted, "Paste some cells, or choose a file.");
    const fromFile = Boolean(file.chosen());
    const { items, warnings } = await call("v1/item-lists", {
      method: "POST",
      body: fromFile ? await file.content() : new Blob([pasted.value]),
      query: { decimal: decimal.value || undefined },
    }).catch((error) => blame(error, fromFile ? file.input : pasted));
    add(items);
    if (fromFile) file.set(null);
    else pasted.value = "";
    fill(
      report,
      el("p", { class: "hint" }, `${counted(items.length, "item")} added.`),
      notice("Worth knowing", plainWarnings(warnings, voice.now())),
    );
    return warnings;
  }

  function blame(error, source) {
    if (!error.errors?.length) throw error;
    const errors = error.errors.map(({ place, message }) => {
      const doubtful = message.includes("--decimal");
      if (doubtful) decimalField.hidden = false;
      return {
        control: doubtful ? decimal : source,
        message: place ? `${place}: ${message}` : message,
      };
    });
    throw new Refusal(error.message, errors);
  }

  decimalField.hidden = true;
  voice.follow(({ say }) => {
    pasted.placeholder = say("Lot\tDescription\tReserve\nHall A\tSeats 200\t1500");
  });
  return {
    element: disclosure(
      "Paste a list, or use a file",
      field("Cells from a spreadsheet, with their headings", pasted, {
        help: voice.text(
          "Lot, Description, Units and Reserve, in any order. Only the first is needed.",
        ),
      }),
      file.element,
      decimalField,
      actions(addThese),
      report,
    ),
    /** Terms cannot be changed later, so a reading that is in doubt must be seen first. */
    async takeWhatWaits() {
      if (isWaiting() && (await take()).length) {
        throw Refusal.at(pasted, "The items were added with a warning. Check them, then go on.");
      }
    },
  };
}
