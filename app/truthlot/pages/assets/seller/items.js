// The list of items for sale: typed row by row, or pasted from a spreadsheet.

import { el, fill } from "../shared/dom.js";
import { counted } from "../shared/format.js";
import { numberIn, wholeNumberIn } from "../shared/numbers.js";
import { actions, button, disclosure, field, liveText, stack, textInput } from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";

const COLUMNS = [
  { key: "id", label: "Name", attributes: {} },
  { key: "supply", label: "Units", attributes: { inputmode: "numeric", placeholder: "1" } },
  { key: "reserve", label: "Reserve", attributes: { inputmode: "decimal", placeholder: "0" } },
];

/** Returns the `element`, `read()` for the items, and `locate(place)` for errors in what was read. */
export function itemsEditor() {
  const list = el("div", { class: "item-rows" });
  const pasted = el("textarea", {
    class: "code",
    rows: 5,
    placeholder: "Hall A\nParking bay, 40, 15.50",
  });
  const added = liveText();
  const addPasted = button("Add these items", () => attempt(addPasted, takePasted));
  const addBlank = button("Add an item", () =>
    setRows([...rows, row()])
      .at(-1)
      .inputs.id.focus(),
  );
  let rows = [];
  let sent = [];

  function row(cells = []) {
    const inputs = Object.fromEntries(
      COLUMNS.map(({ key, attributes }, index) => [
        key,
        textInput({ ...attributes, value: cells[index] }),
      ]),
    );
    const remove = button(
      "×",
      () => {
        setRows(rows.filter((other) => other.inputs !== inputs));
        addBlank.focus();
      },
      { class: "plain" },
    );
    return {
      inputs,
      remove,
      element: el("div", { class: "item-row" }, Object.values(inputs), remove),
    };
  }

  function setRows(wanted) {
    rows = wanted.length ? wanted : [row()];
    rows.forEach(({ inputs, remove }, index) => {
      for (const { key, label } of COLUMNS) inputs[key].ariaLabel = `${label} of item ${index + 1}`;
      remove.ariaLabel = `Remove item ${index + 1}`;
    });
    fill(
      list,
      rows.map(({ element }) => element),
    );
    return rows;
  }

  const filled = () =>
    rows.filter(({ inputs }) => Object.values(inputs).some(({ value }) => value.trim()));

  function takePasted() {
    const lines = cellsOf(pasted);
    setRows([...filled(), ...lines.map(row)]);
    pasted.value = "";
    added.textContent = `${counted(lines.length, "item")} added.`;
  }

  setRows([row(), row()]);
  return {
    element: stack(
      el(
        "div",
        { class: "stack tight" },
        el(
          "div",
          { class: "item-row", "aria-hidden": "true" },
          COLUMNS.map(({ label }) => el("span", { class: "label" }, label)),
        ),
        list,
      ),
      actions(addBlank),
      disclosure(
        "Paste a list",
        field("One item a line: name, units, reserve", pasted, {
          help: "Cells copied from a spreadsheet work too. Units and reserve may be left out.",
        }),
        actions(addPasted),
        added,
      ),
    ),
    read() {
      if (pasted.value.trim()) takePasted();
      sent = filled().map(({ inputs }) => inputs);
      if (!sent.length) throw Refusal.at(rows[0].inputs.id, "Name at least one item to sell.");
      return sent.map(({ id, supply, reserve }) => {
        if (!id.value.trim()) throw Refusal.at(id, "This item needs a name.");
        return { id: id.value.trim(), supply: wholeNumberIn(supply), reserve: numberIn(reserve) };
      });
    },
    locate(place) {
      const [, index, key] = place.match(/^items\[(\d+)\]\.(\w+)/) ?? [];
      return sent[index]?.[key];
    },
  };
}

function cellsOf(pasted) {
  // Where commas have a space after them, one between digits is part of a number.
  const comma = pasted.value.includes(", ") ? /(?<!\d),|,(?!\d)/ : ",";
  const separator = ["\t", ";"].find((sign) => pasted.value.includes(sign)) ?? comma;
  const lines = pasted.value
    .split("\n")
    .map((line) => line.split(separator).map((cell) => cell.trim()));
  const long = lines.findIndex((cells) => cells.slice(COLUMNS.length).some(Boolean));
  if (long >= 0)
    throw Refusal.at(pasted, `Line ${long + 1} has more than a name, units and a reserve.`);
  const isHeading = ([first, second]) =>
    second ? /^(supply|units|quantity|qty)$/i.test(second) : /^(items?|lots?|name)$/i.test(first);
  return lines.filter((cells) => cells.some(Boolean) && !isHeading(cells));
}
