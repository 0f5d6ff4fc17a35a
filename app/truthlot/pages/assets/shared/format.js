// Numbers, bundles and times as the pages write them.

const writer = (options) => new Intl.NumberFormat("en", options).format;

const whole = writer({ maximumFractionDigits: 0 });
const hundredths = writer({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const fourDigits = writer({ maximumSignificantDigits: 4 });
const twoDigits = writer({ maximumSignificantDigits: 2 });
const tenths = writer({ maximumFractionDigits: 1 });
const thousandths = writer({ maximumFractionDigits: 3 });
const compact = writer({ notation: "compact", maximumSignificantDigits: 3 });

export const count = whole;
export const ratio = thousandths;

export const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

export function counted(number, thing) {
  return `${whole(number)} ${thing}${number === 1 ? "" : "s"}`;
}

export const hasCents = (amount) => Math.abs(amount - Math.round(amount)) > 1e-9 * Math.abs(amount);

/** With `cents` where they matter or a column has them, and never 0 for an amount that is not. */
export function money(amount, currency, cents = hasCents(amount)) {
  if (amount === null || amount === undefined) return "–";
  return `${amount < 0 ? "-" : ""}${currencySign(currency)}${digits(Math.abs(amount), cents)}`;
}

function digits(size, cents) {
  if (size && (size < 1e-6 || size >= 1e15)) return scientific(size, 5);
  if (size >= 1e12 || !cents) return whole(size);
  return size < 1 && /\.\d{3}/.test(fourDigits(size)) ? fourDigits(size) : hundredths(size);
}

/** What stands before an amount: "£", or "CHF " for a currency with no sign of its own. */
export function currencySign(currency, currencyDisplay = "symbol") {
  if (!currency) return "";
  return writer({ style: "currency", currency, currencyDisplay })(0).replace(/[\d.]+$/, "");
}

/** Money short enough for the axis of a plot. */
export function roughMoney(amount) {
  const size = Math.abs(amount);
  if (size === 0) return "0";
  return size < 1e-3 || size >= 1e15 ? scientific(amount, 2) : compact(amount);
}

function scientific(amount, decimals) {
  return amount.toExponential(decimals).replace(/\.?0*e\+?/, "e");
}

/** Only a certainty is written as 100%, and only an impossibility as 0%. */
export function percent(share) {
  if (share > 0.999 && share < 1 - 1e-9) return ">99.9%";
  if (share > 0 && share < 1e-5) return "<0.001%";
  return `${(share < 0.01 ? twoDigits : tenths)(share * 100)}%`;
}

const naturally = new Intl.Collator("en", { numeric: true }).compare;

/** `nameOf(id)` is what an item is called. */
export function bundle(items, nameOf) {
  const parts = Object.entries(items)
    .sort(([one], [other]) => naturally(one, other))
    .map(([id, units]) => (units === 1 ? "" : `${whole(units)}\u00a0×\u00a0`) + nameOf(id));
  return parts.join(", ");
}

export function duration(seconds) {
  return seconds < 0.01 ? "under 0.01 s" : `${(seconds < 10 ? twoDigits : whole)(seconds)} s`;
}

export function moment(time) {
  return new Date(time).toLocaleString("en", {
    year: "numeric",
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
    timeZoneName: "short",
  });
}

export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function sentence(text) {
  return capitalized(text) + (/[.?!]$/.test(text) ? "" : ".");
}
