// A question with a few answers, as radio buttons that are read and set like one control.

import { el, uniqueId } from "./dom.js";

/**
 * Each answer is `[value, label, detail]`. Those of `more.answers` are folded away under
 * `more.summary`. Returns the `element`, its `value` ("" if unanswered), and the `control` to focus.
 */
export function question(legend, answers, { more, beside = false } = {}) {
  const name = uniqueId();

  function answer([value, label, detail]) {
    const id = uniqueId();
    return el(
      "label",
      { class: "answer" },
      el("input", {
        type: "radio",
        name,
        value,
        "aria-labelledby": id,
        "aria-describedby": detail && `${id}-detail`,
      }),
      el("span", { id }, label),
      detail && el("span", { class: "hint", id: `${id}-detail` }, detail),
    );
  }

  const folded =
    more &&
    el(
      "details",
      {},
      el("summary", {}, more.summary),
      el("div", { class: "answers" }, more.answers.map(answer)),
    );
  const element = el(
    "fieldset",
    { class: "field" },
    el("legend", {}, legend),
    el("div", { class: beside ? "answers beside" : "answers" }, answers.map(answer)),
    folded,
  );
  const radios = [...element.querySelectorAll("input")];
  const chosen = () => radios.find((radio) => radio.checked);
  return {
    element,
    get control() {
      return chosen() ?? radios[0];
    },
    get value() {
      return chosen()?.value ?? "";
    },
    set value(wanted) {
      for (const radio of radios) radio.checked = radio.value === wanted;
      if (folded?.contains(chosen() ?? null)) folded.open = true;
    },
  };
}

/** Whether a bidder's bids are alternatives, as the seller and the bidder are both asked. */
export const languageQuestion = (legend) =>
  question(
    legend,
    [
      ["xor", "No", "One at most."],
      ["or", "Yes", "They add up."],
    ],
    { beside: true },
  );
