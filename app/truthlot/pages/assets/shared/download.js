// Downloads go through a script, because a plain link cannot carry the Authorization header.

import { el } from "./dom.js";
import { button } from "./parts.js";
import { attempt } from "./problems.js";

const KEEP_MS = 60_000;

/** A button that saves the Blob from `content()` under `filename`. */
export function downloadButton(label, filename, content) {
  const trigger = button(label, () =>
    attempt(trigger, async () => {
      const href = URL.createObjectURL(await content());
      el("a", { href, download: filename }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
    }),
  );
  return trigger;
}

export function jsonFile(value) {
  return new Blob([JSON.stringify(value, null, 2), "\n"], { type: "application/json" });
}

/** Cells that a spreadsheet would run as formulas get an apostrophe, and stay text. */
export function csvFile(rows) {
  const cell = (text) => `"${text.replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;
  const lines = rows.map((row) => `${row.map(cell).join(",")}\r\n`);
  return new Blob(["\ufeff", ...lines], { type: "text/csv" });
}
