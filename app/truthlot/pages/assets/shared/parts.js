// The small pieces that every page is made of.

import { el, uniqueId } from "./dom.js";

export function card(title, ...children) {
  const id = uniqueId();
  return el(
    "section",
    { class: "card", "aria-labelledby": id },
    el("h2", { id, tabindex: -1 }, title),
    children,
  );
}

export const hint = (...children) => el("p", { class: "hint" }, children);
export const actions = (...children) => el("div", { class: "actions" }, children);
export const stack = (...children) => el("div", { class: "stack" }, children);
export const pair = (...children) => el("div", { class: "pair" }, children);
export const liveText = () => el("p", { class: "hint", role: "status" });

/** A name, kept from turning the text around it right to left. */
export const named = (name) => el("bdi", {}, name);

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

export function textInput(attributes = {}) {
  return el("input", {
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    ...attributes,
  });
}

/** `choices` are pairs of a value and its label. */
export const options = (choices) => choices.map(([value, label]) => el("option", { value }, label));
export const select = (choices) => el("select", {}, options(choices));

/** A control with its label above, its `help` (text or an element) below, and `beside` next to it. */
export function field(label, control, { help, beside, short } = {}) {
  control.id ||= uniqueId();
  const note = help instanceof Element ? help : help && hint(help);
  if (note) {
    note.id = uniqueId();
    control.setAttribute("aria-describedby", note.id);
  }
  return el(
    "div",
    { class: short ? "field short" : "field" },
    el("label", { for: control.id }, label),
    beside ? el("div", { class: "inline" }, control, beside) : control,
    note,
  );
}

export function form(onsubmit, ...children) {
  const submit = (event) => {
    event.preventDefault();
    onsubmit();
  };
  return el("form", { class: "stack", novalidate: true, onsubmit: submit }, children);
}

export function disclosure(summary, ...children) {
  return el("details", {}, el("summary", {}, summary), stack(children));
}

/** Something to take note of: a title over some sentences. With none, there is nothing. */
export function notice(title, sentences) {
  if (!sentences.length) return null;
  return el(
    "div",
    { class: "notice stack tight" },
    el("h3", {}, title),
    sentences.map((text) => el("p", {}, text)),
  );
}

/** A list of pairs of a name and a value. Pairs that are absent are left out. */
export function facts(pairs) {
  return el(
    "dl",
    { class: "facts" },
    pairs.filter(Boolean).map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]),
  );
}

/** Headline numbers, each a name, a text and perhaps a note. */
export function figures(entries) {
  const shown = entries.filter(Boolean);
  const long = shown.some(([, text]) => text.length > 12);
  return el(
    "dl",
    { class: long ? "figures long" : "figures" },
    shown.map(([name, text, note]) =>
      el(
        "div",
        {},
        el("dt", {}, name),
        el("dd", { class: "figure" }, text),
        note && el("dd", { class: "hint" }, note),
      ),
    ),
  );
}

/** Bring the first heading of a part into view, and the keyboard and screen readers with it. */
export function moveTo(part) {
  const heading = part.querySelector("h1, h2, h3");
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
  heading.scrollIntoView();
}
