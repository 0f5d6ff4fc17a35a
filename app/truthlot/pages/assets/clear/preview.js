// How the service reads the file, before anything is decided, with a menu for each column's role.

import { el, fill } from "../shared/dom.js";
import { withoutFlags } from "../shared/flags.js";
import { count, sentence } from "../shared/format.js";
import { hint, named, notice, select } from "../shared/parts.js";
import { withPlace } from "../shared/problems.js";

const ROWS_SHOWN = 5;
// The roles that a user may give. The reader finds others, such as a status, by itself.
const ROLES = new Map([
  ["bidder", "Bidder"],
  ["bundle", "Items"],
  ["value", "Bid"],
  ["quantity", "Quantity"],
  ["ignore", "Ignore"],
]);

/**
 * `corrected()` is called when a role is changed. Returns the `element`, `show(preview)`, and
 * `corrections()` as the values of the query's `column`.
 */
export function previewPanel(voice, corrected) {
  const roles = new Map();
  const grid = el("div", { class: "stack tight" });
  const verdict = el("div", { class: "stack tight", role: "status" });
  const element = el(
    "section",
    { class: "preview stack tight", "aria-labelledby": "preview-heading", hidden: true },
    el("h3", { id: "preview-heading" }, "How this is read"),
    grid,
    verdict,
  );

  function correct(heading, role) {
    // Only one column can be the bidder, and so on.
    for (const [other, its] of roles) {
      if (its === role && role !== "ignore") roles.delete(other);
    }
    if (role) roles.set(heading, role);
    else roles.delete(heading);
    corrected();
  }

  function roleMenu({ heading, role }, { say }) {
    const found = ROLES.has(role) ? "Work it out" : role ? sentence(role).slice(0, -1) : "Choose…";
    const menu = select([
      ["", say(found)],
      ...[...ROLES].map(([value, label]) => [value, say(label)]),
    ]);
    menu.value = roles.get(heading) ?? (ROLES.has(role) ? role : "");
    menu.ariaLabel = `Role of ${heading}`;
    menu.disabled = !heading;
    menu.addEventListener("change", () => correct(heading, menu.value));
    return menu;
  }

  function sample({ columns, rows, row_count: all }, words) {
    const shown = rows.slice(0, ROWS_SHOWN);
    const cells = (tag, contents) =>
      el(
        "tr",
        {},
        contents.map((content, index) =>
          el(tag, { class: columns[index]?.role === "ignore" && "ignored" }, content),
        ),
      );
    return [
      el(
        "div",
        { class: "sample" },
        el(
          "table",
          { "aria-label": "the first rows" },
          el(
            "thead",
            {},
            cells(
              "th",
              columns.map((column) => [named(column.heading), roleMenu(column, words)]),
            ),
          ),
          el(
            "tbody",
            {},
            shown.map((row) => cells("td", row.map(named))),
          ),
        ),
      ),
      hint(
        all > shown.length && `The first ${shown.length} of ${count(all)} rows. `,
        "If a column is taken for the wrong thing, change its menu.",
      ),
    ];
  }

  /** The menus are made anew, so the focus and the scrolling are put back by hand. */
  function redraw(content) {
    const focused = [...grid.querySelectorAll("select")].indexOf(document.activeElement);
    const scrolled = grid.firstElementChild?.scrollLeft;
    fill(grid, content);
    grid.firstElementChild?.scrollTo(scrolled, 0);
    grid.querySelectorAll("select")[focused]?.focus();
  }

  return {
    element,
    corrections: () => [...roles].map(([heading, role]) => `${role}=${heading}`),
    forgetCorrections: () => roles.clear(),
    show(preview) {
      element.hidden = !preview;
      redraw(preview?.columns.length > 0 && sample(preview, voice.now()));
      fill(verdict, preview && findings(preview, voice.now()));
    },
  };
}

function findings({ reading, items, bidders, bids, warnings, errors }, { counted }) {
  if (errors.length) {
    return el("p", { class: "problem foreseen" }, withoutFlags(errors.map(withPlace).join("\n")));
  }
  const size = `${counted(bids, "bid")} from ${counted(bidders, "bidder")} on ${counted(items, "item")}.`;
  return [
    el("p", {}, el("strong", {}, size), " ", reading),
    notice(
      "Worth knowing",
      warnings.map((warning) => sentence(withoutFlags(warning))),
    ),
  ];
}
