// Reading the numbers that people type. A blank is undefined, and an unreadable one is never 0.

import { Refusal } from "./problems.js";

const PLAIN = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
// "1,234" alone is left out: half the world would mean a little over one.
const GROUPED = /^[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})$/;
// Where the comma is the decimal mark, a phone's keypad has no point.
const DECIMAL_COMMA = /^(\d+),(\d{1,2})$/;

export function numberIn(control) {
  const text = control.value.trim().replace(DECIMAL_COMMA, "$1.$2");
  if (!text) return undefined;
  const number = PLAIN.test(text) || GROUPED.test(text) ? Number(text.replaceAll(",", "")) : NaN;
  if (Number.isFinite(number)) return number;
  throw Refusal.at(
    control,
    text.startsWith("-")
      ? "This cannot be negative."
      : "Write a number with digits and a decimal point only, such as 1250.50.",
  );
}

export function wholeNumberIn(control) {
  const text = control.value.trim();
  if (!text) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw Refusal.at(control, "Write a whole number with digits only, such as 12.");
}
