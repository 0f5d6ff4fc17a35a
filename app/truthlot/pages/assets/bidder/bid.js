// One bid in the bidder's form: its items and its amount.

import { el } from "../shared/dom.js";
import { currencySign, total } from "../shared/format.js";
import { amountIn, amountText } from "../shared/numbers.js";
import { button, field, liveText, textInput } from "../shared/parts.js";
import { Refusal } from "../shared/problems.js";
import { bundlePicker } from "./bundle.js";

/** `given` is the bid to start from, if any, and `removed()` is called when it is taken away. */
export function bidFields(items, words, given, removed) {
  const reserves = new Map(items.map((item) => [item.id, item.reserve]));
  const bundle = bundlePicker(items, new Map(Object.entries(given?.items ?? {})), words);
  const value = textInput({
    inputmode: "decimal",
    placeholder: currencySign(words.currency),
    value: given && amountText(given.value),
  });
  const [legend, echo] = [el("legend", {}), liveText()];
  const remove = button("Remove", removed);

  /** Says how the amount was read, since a comma misread is a thousand times off. */
  function showEcho() {
    try {
      const amount = amountIn(value, words.currency);
      const asked = Object.entries(bundle.read());
      const reserve = total(asked.map(([id, units]) => units * reserves.get(id)));
      echo.textContent = amount === undefined ? "" : remark(amount, reserve, words);
    } catch (error) {
      // A number that is half typed is complained about when it is sent.
      if (!(error instanceof Refusal)) throw error;
      echo.textContent = "";
    }
  }

  const label = words.either("What all of that is worth to you", "What all of that costs you");
  showEcho();
  return {
    element: el(
      "fieldset",
      { class: "bid", oninput: showEcho },
      legend,
      el(
        "div",
        { class: "stack" },
        bundle.element,
        field(label, value, { beside: remove, help: echo, short: true }),
      ),
    ),
    bundle,
    value,
    place(number, among) {
      legend.textContent = words.say(`Bid ${number}`);
      remove.ariaLabel = words.say(`Remove bid ${number}`);
      remove.hidden = among === 1;
    },
    isBlank: () => !value.value.trim() && !Object.keys(bundle.read()).length,
    read() {
      const made = { items: bundle.read(), value: amountIn(value, words.currency) };
      if (!Object.keys(made.items).length) {
        throw Refusal.at(bundle.firstControl(), "Choose at least one item.");
      }
      if (made.value === undefined) {
        const lack = words.either("are worth to you", "cost you to supply");
        throw Refusal.at(value, `Say what these items ${lack}.`);
      }
      // The form has no control for labels that were set through the API, and must not lose them.
      return { ...made, exclusive: given?.exclusive };
    },
  };
}

function remark(amount, reserve, { money, buying }) {
  const read = `That is ${money(amount)}.`;
  if (!reserve || (buying ? amount < reserve : amount > reserve)) return read;
  const limit = buying ? "below the ceiling" : "above the reserve";
  return `${read} It can win only if it is ${limit} of ${money(reserve)}.`;
}
