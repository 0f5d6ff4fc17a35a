// The list of items: typed row by row, or read by the service from pasted cells or a file.

import { el, fill } from "../shared/dom.js";
import { amountIn, amountText, wholeNumberIn } from "../shared/numbers.js";
import { actions, button, stack, textInput } from "../shared/parts.js";
import { Refusal } from "../shared/problems.js";
import { itemsImporter } from "./importing.js";

const COLUMNS = [
  { key: "id", label: "Name", attributes: { placeholder: "Name" } },
  { key: "description", label: "Description", attributes: { placeholder: "Description" } },
  { key: "supply", label: "Units", attributes: { inputmode: "numeric", placeholder: "1" } },
  { key: "reserve", label: "Reserve", attributes: { inputmode: "decimal" } },
];

/**
 * `voice` is the form's changing words. Returns the `element`, `read(currency)` for the items, and
 * `locate(place)` for errors in what was read.
 */
export function itemsEditor(voice) {
  const list = el("div", { class: "item-rows" });
  const addBlank = button("Add an item", () =>
    setRows([...rows, row()])
      .at(-1)
      .inputs.id.focus(),
  );
  const importer = itemsImporter(voice, (items) => setRows([...filled(), ...items.map(row)]));
  let rows = [];
  let sent = [];

  function row(item = {}) {
    // A one-line box would drop a line break, and run two words together.
    const description = item.description?.replace(/\s*\n\s*/g, " ");
    const shown = { ...item, description, reserve: item.reserve ? amountText(item.reserve) : "" };
    const inputs = Object.fromEntries(
      COLUMNS.map(({ key, attributes }) => [key, textInput({ ...attributes, value: shown[key] })]),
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
    labelRows(voice.now());
    fill(
      list,
      rows.map(({ element }) => element),
    );
    return rows;
  }

  function labelRows({ say, either }) {
    rows.forEach(({ inputs, remove }, index) => {
      for (const { key, label } of COLUMNS) {
        inputs[key].ariaLabel = say(`${label} of item ${index + 1}`);
      }
      inputs.reserve.placeholder = either("0", "Needed");
      remove.ariaLabel = `Remove item ${index + 1}`;
    });
  }

  const filled = () =>
    rows.filter(({ inputs }) => Object.values(inputs).some(({ value }) => value.trim()));

  setRows([row(), row()]);
  voice.follow(labelRows);
  return {
    element: stack(
      el(
        "div",
        { class: "stack tight" },
        el(
          "div",
          { class: "item-row", "aria-hidden": "true" },
          COLUMNS.map(({ label }) => el("span", { class: "label" }, voice.text(label))),
        ),
        list,
      ),
      actions(addBlank),
      importer.element,
    ),
    async read(currency) {
      await importer.takeWhatWaits();
      sent = filled().map(({ inputs }) => inputs);
      if (!sent.length) throw Refusal.at(rows[0].inputs.id, "Name at least one item.");
      return sent.map(({ id, description, supply, reserve }) => {
        if (!id.value.trim()) throw Refusal.at(id, "This item needs a name.");
        return {
          id: id.value.trim(),
          description: description.value.trim() || undefined,
          supply: wholeNumberIn(supply),
          reserve: amountIn(reserve, currency),
        };
      });
    },
    locate(place) {
      const [, index, key] = place.match(/^items\[(\d+)\]\.(\w+)/) ?? [];
      return sent[index]?.[key];
    },
  };
}
