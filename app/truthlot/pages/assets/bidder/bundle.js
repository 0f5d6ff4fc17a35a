// Choosing the items of one bid. A long list shows what is chosen, and is searched for the rest.

import { el, fill } from "../shared/dom.js";
import { count, counted } from "../shared/format.js";
import { wholeNumberIn } from "../shared/numbers.js";
import { liveText, named, textInput } from "../shared/parts.js";

const MOST_SHOWN = 12;

/** `chosen` maps item ids to units. Returns the `element`, `read()`, and `firstControl()`. */
export function bundlePicker(items, chosen) {
  const cells = new Map();
  const grid = el("div", { class: "bundle" });
  const leftOut = liveText();
  const search = textInput({
    type: "search",
    class: "search",
    placeholder: "Search the items",
    "aria-label": "Search the items",
    hidden: items.length <= MOST_SHOWN,
    oninput: show,
    // Enter in a search box must not send half-made bids.
    onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
  });

  function cellOf(item) {
    if (!cells.has(item.id)) cells.set(item.id, cell(item, chosen.get(item.id)));
    return cells.get(item.id);
  }

  function show() {
    const wanted = search.value.trim().toLowerCase();
    const isChosen = ({ id }) => cells.get(id)?.isChosen() ?? chosen.has(id);
    const offered = items.filter(
      (item) => !isChosen(item) && item.id.toLowerCase().includes(wanted),
    );
    const shown = search.hidden
      ? items
      : [...items.filter(isChosen), ...offered.slice(0, MOST_SHOWN)];
    fill(
      grid,
      shown.map((item) => cellOf(item).element),
    );
    const more = offered.length - MOST_SHOWN;
    leftOut.textContent =
      more > 0
        ? `Search to find the other ${counted(more, "item")}.`
        : wanted && !offered.length
          ? "No other item matches."
          : "";
  }

  show();
  return {
    element: el("div", { class: "stack tight" }, search, grid, leftOut),
    read: () =>
      Object.fromEntries(
        [...cells].map(([id, { units }]) => [id, units()]).filter(([, units]) => units),
      ),
    firstControl: () => grid.querySelector("input") ?? search,
  };
}

function cell({ id, supply }, units) {
  const single = supply === 1;
  const input = single
    ? el("input", { type: "checkbox", checked: Boolean(units) })
    : textInput({ inputmode: "numeric", placeholder: "0", value: units });
  return {
    element: el(
      "label",
      {},
      input,
      el(
        "span",
        {},
        named(id),
        !single && [" ", el("span", { class: "hint" }, `of\u00a0${count(supply)}`)],
      ),
    ),
    isChosen: () => (single ? input.checked : !/^0*$/.test(input.value.trim())),
    units: () => (single ? Number(input.checked) : wholeNumberIn(input)),
  };
}
