// How the service reads the file, before anything is decided, with a menu for each column's role.

import { el, fill } from "../shared/dom.js";
import { oncePerSetting, plainWarnings, withoutFlags } from "../shared/flags.js";
import { capitalized, count } from "../shared/format.js";
import { field, hint, named, notice, options, select } from "../shared/parts.js";
import { withPlace } from "../shared/problems.js";
import { ROLES, ROLES_OF_THE_REST } from "../shared/roles.js";

const ROWS_SHOWN = 5;
// With fewer, setting each menu is no slower than setting the rest at once.
const MANY_COLUMNS = 5;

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
    verdict,
    grid,
  );

  /** `found` names what the reader does when it is told nothing. */
  function menuFor(heading, found, offered) {
    const { say } = voice.now();
    const menu = select([["", roles.has(heading) ? "Work it out" : say(found)]]);
    const choices = [...offered].map(([role, label]) => [role, say(label)]);
    menu.append(el("optgroup", { label: "Take it as" }, options(choices)));
    menu.value = roles.get(heading) ?? "";
    menu.addEventListener("change", () => {
      if (menu.value) roles.set(heading, menu.value);
      else roles.delete(heading);
      corrected();
    });
    return menu;
  }

  function columnHead({ heading, role }) {
    const menu = menuFor(heading, ROLES.get(role) ?? capitalized(role || "choose…"), ROLES);
    menu.ariaLabel = `Role of ${heading}`;
    return el("th", { scope: "col" }, named(heading), menu);
  }

  function sample({ columns, rows, row_count: all }) {
    const shown = rows.slice(0, ROWS_SHOWN);
    const cell = (text, index) =>
      el("td", { class: columns[index].role === "ignore" && "ignored" }, named(text));
    const table = el(
      "table",
      { "aria-label": "the first rows" },
      el("thead", {}, el("tr", {}, columns.map(columnHead))),
      el(
        "tbody",
        {},
        shown.map((row) => el("tr", {}, row.map(cell))),
      ),
    );
    const unsettled = columns.some(({ role }) => !role);
    return [
      el("div", { class: "sample" }, table),
      hint(
        all > shown.length && `The first ${shown.length} of ${count(all)} rows. `,
        "If a column is taken for the wrong thing, change its menu.",
      ),
      (columns.length >= MANY_COLUMNS || unsettled || roles.has("*")) &&
        field("Every other column is", menuFor("*", "Work it out", ROLES_OF_THE_REST), {
          short: true,
        }),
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
    /** A heading that was edited away has no menu left to take its role back. Says if any was. */
    forgetOrphans({ columns }) {
      const headings = new Set(["*", ...columns.map(({ heading }) => heading)]);
      const orphans = [...roles.keys()].filter((heading) => !headings.has(heading));
      for (const heading of orphans) roles.delete(heading);
      return orphans.length > 0;
    },
    show(preview) {
      element.hidden = !preview;
      redraw(preview?.columns.length > 0 && sample(preview));
      fill(verdict, preview && findings(preview, voice.now()));
    },
  };
}

function findings({ reading, items, bidders, bids, warnings, errors }, words) {
  const { counted, say } = words;
  if (errors.length) {
    const problems = withoutFlags(oncePerSetting(errors).map(withPlace).join("\n"), say);
    return el("p", { class: "problem foreseen" }, problems);
  }
  const size = `${counted(bids, "bid")} from ${counted(bidders, "bidder")} on ${counted(items, "item")}.`;
  return [
    el("p", {}, el("strong", {}, size), " ", reading),
    notice("Worth knowing", plainWarnings(warnings, words)),
  ];
}
