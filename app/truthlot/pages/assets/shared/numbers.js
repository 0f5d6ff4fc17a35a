// Reading the numbers that people type. A blank is undefined, and an unreadable one is never 0.

import { currencySign } from "./format.js";
import { Refusal } from "./problems.js";

const PLAIN = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
// Where the comma is the decimal mark, a phone's keypad has no point.
const DECIMAL_COMMA = /^\d+,\d+$/;
const GROUPED = /^[1-9]\d{0,2}([,.\s'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d+))?$/;
// Half the world means a thousand times more by this than the other half.
const AMBIGUOUS = /^([1-9]\d{0,2})([.,])(\d{3})$/;
const SIGN = /(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})/u.source;
const SIGNED = new RegExp(`^(?:(${SIGN})\\s*(.+)|(.+?)\\s*(${SIGN}))$`, "u");

/** A plain number, such as a factor. */
export function numberIn(control) {
  const text = control.value.trim();
  return text ? parsed(text, control) : undefined;
}

/** Money as people write it, such as £4,750 or 4.750,50 €. A sign must be that of `currency`. */
export function amountIn(control, currency) {
  const written = control.value.trim();
  if (!written) return undefined;
  const [, before, after, ahead, behind] = written.match(SIGNED) ?? [];
  const [sign, text] = [before ?? behind, after ?? ahead ?? written];
  if (sign && currency && !signsOf(currency).includes(sign)) {
    throw Refusal.at(control, `Amounts here are in ${currency}, not in ${sign}.`);
  }
  const [, thousands, mark, rest] = text.match(AMBIGUOUS) ?? [];
  if (!mark) return parsed(text, control);
  if (mark === "," && (sign === "£" || writesDecimalPoint())) return Number(thousands + rest);
  const small = amountText(Number(`${thousands}.${rest}`));
  throw Refusal.at(
    control,
    `This can be read in two ways. Write ${thousands}${rest}, or ${small}.`,
  );
}

/** An amount as text that `amountIn` reads back the same. */
export const amountText = (amount) => String(amount).replace(AMBIGUOUS, "$&0");

export function wholeNumberIn(control) {
  const text = control.value.trim();
  if (!text) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw Refusal.at(control, "Write a whole number with digits only, such as 12.");
}

function parsed(text, control) {
  const number = Number(plainDigits(text));
  if (Number.isFinite(number)) return number;
  throw Refusal.at(
    control,
    text.includes("-") ? "This cannot be negative." : "Write a number, such as 1250 or 1250.50.",
  );
}

function plainDigits(text) {
  if (PLAIN.test(text)) return text;
  if (AMBIGUOUS.test(text)) return undefined;
  if (DECIMAL_COMMA.test(text)) return text.replace(",", ".");
  const [grouped, , decimals = ""] = text.match(GROUPED) ?? [];
  return grouped && `${grouped.replace(/\D/g, "")}e-${decimals.length}`;
}

const signsOf = (currency) =>
  ["code", "symbol", "narrowSymbol"].map((display) => currencySign(currency, display).trim());

const writesDecimalPoint = () => (1.5).toLocaleString(navigator.language) === "1.5";
