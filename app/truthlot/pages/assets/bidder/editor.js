// The form in which a bidder writes, changes and withdraws its bids.

import { bundleLimits } from "../shared/auction.js";
import { confirmed } from "../shared/dialog.js";
import { el, fill } from "../shared/dom.js";
import { money } from "../shared/format.js";
import { numberIn } from "../shared/numbers.js";
import {
  actions,
  button,
  card,
  field,
  form,
  liveText,
  select,
  textInput,
} from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";
import { bundlePicker } from "./bundle.js";

const LANGUAGES = [
  ["xor", "At most one of these bids"],
  ["or", "Any of them together, values added"],
];

/** `send(method, json)` changes the bids, and resolves to the new receipt. */
export function bidsEditor({ items, rules }, receipt, send) {
  const reserves = new Map(items.map((item) => [item.id, item.reserve]));
  const list = el("div", { class: "stack" });
  const language = select(LANGUAGES);
  const languageField = field("What you may win", language, { short: true });
  const unsent = liveText();
  const submit = el("button", { class: "primary" }, "Send the bids");
  const add = button("Add another bid", () => {
    setBids([...bids, bid()]);
    bids.at(-1).bundle.firstControl().focus();
  });
  const withdraw = button(
    "Withdraw all bids",
    () =>
      attempt(withdraw, async () => {
        const consequence = "You will have no bids, and can make new ones until the close.";
        if (await confirmed("Withdraw your bids?", consequence, "Withdraw them"))
          load(await send("DELETE"));
      }),
    { class: "danger" },
  );
  const edited = () => {
    unsent.textContent = "Your changes have not been sent yet.";
  };
  let bids = [];
  let sent = [];

  function bid(given) {
    const bundle = bundlePicker(items, new Map(Object.entries(given?.items ?? {})));
    const value = textInput({ inputmode: "decimal", value: given?.value });
    const [legend, warning] = [el("legend", {}), liveText()];
    const remove = button("Remove", () => {
      setBids(bids.filter((other) => other.value !== value));
      edited();
      add.focus();
    });
    const warn = () => {
      warning.textContent = reserveWarning(bundle, value, reserves);
    };
    const element = el(
      "fieldset",
      { class: "bid", oninput: warn },
      legend,
      el(
        "div",
        { class: "stack" },
        bundle.element,
        field("What all of that is worth to you", value, {
          beside: remove,
          help: warning,
          short: true,
        }),
      ),
    );
    warn();
    return { bundle, value, legend, remove, element };
  }

  function setBids(wanted) {
    bids = wanted.length ? wanted : [bid()];
    bids.forEach(({ legend, remove }, index) => {
      legend.textContent = `Bid ${index + 1}`;
      remove.ariaLabel = `Remove bid ${index + 1}`;
    });
    fill(
      list,
      bids.map(({ element }) => element),
    );
    languageField.hidden = bids.length === 1;
  }

  function load(standing) {
    setBids((standing.bids ?? []).map(bid));
    language.value = standing.language ?? "xor";
    withdraw.hidden = standing.bids?.length === 0;
    unsent.textContent = "";
  }

  function read() {
    const isBlank = ({ bundle, value }) =>
      !value.value.trim() && !Object.keys(bundle.read()).length;
    sent = bids.filter((one) => !isBlank(one));
    if (!sent.length) sent = [bids[0]];
    return sent.map(({ bundle, value }) => {
      const made = { items: bundle.read(), value: numberIn(value) };
      if (!Object.keys(made.items).length)
        throw Refusal.at(bundle.firstControl(), "Choose at least one item.");
      if (made.value === undefined)
        throw Refusal.at(value, "Say what these items are worth to you.");
      return made;
    });
  }

  function locate(place) {
    const [, index, part] = place.match(/^bids\[(\d+)\]\.(\w+)/) ?? [];
    return part === "value" ? sent[index]?.value : sent[index]?.bundle.firstControl();
  }

  const sendAll = () =>
    attempt(
      submit,
      async () => {
        load(await send("PUT", { bids: read(), language: language.value }));
      },
      locate,
    );
  const editor = form(
    sendAll,
    list,
    actions(add),
    languageField,
    actions(submit, withdraw),
    unsent,
  );
  editor.addEventListener("input", ({ target }) => target.type !== "search" && edited());
  load(receipt);
  return card(
    "Your bids",
    el(
      "p",
      {},
      "A bid is a bundle of items and its worth to you. You get the whole bundle or none " +
        "of it, and never pay more than you bid. If you lose, you pay nothing.",
      rules.mechanism !== "vcg" &&
        " Winners are drawn by a lottery, so even the highest bid may lose.",
      bundleLimits(rules) && ` You may win ${bundleLimits(rules)}.`,
    ),
    editor,
  );
}

function reserveWarning(bundle, value, reserves) {
  try {
    const reserve = Object.entries(bundle.read()).reduce(
      (sum, [id, units]) => sum + units * reserves.get(id),
      0,
    );
    return reserve > 0 && numberIn(value) <= reserve
      ? `A bid can win only if it is above the reserve of ${money(reserve)}.`
      : "";
  } catch (error) {
    // A number that is half typed is complained about when it is sent.
    if (error instanceof Refusal) return "";
    throw error;
  }
}
