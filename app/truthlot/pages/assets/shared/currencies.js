// The currencies that the browser knows.

import { select } from "./parts.js";

const COMMON = ["EUR", "GBP", "USD"];

/** `blank` is the label for choosing none. */
export function currencyMenu(blank) {
  const names = new Intl.DisplayNames("en", { type: "currency" });
  const codes = new Set([...COMMON, ...Intl.supportedValuesOf("currency")]);
  return select([["", blank], ...[...codes].map((code) => [code, `${code}: ${names.of(code)}`])]);
}

/** The currency that a heading or an amount names beyond doubt, as "$" does not. */
export function currencyIn(text) {
  const code = text.match(/\(([A-Z]{3})\)/)?.[1];
  if (Intl.supportedValuesOf("currency").includes(code)) return code;
  return { "£": "GBP", "€": "EUR" }[text.match(/[£€]/)?.[0]];
}
