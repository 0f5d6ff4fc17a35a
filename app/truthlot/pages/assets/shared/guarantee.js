// The guarantee in plain words, which must claim no more than is proved.

import { el } from "./dom.js";
import { percent, ratio } from "./format.js";
import { isExact, mechanismName } from "./mechanisms.js";

export const GUARANTEE_NAMES = {
  always: "Truthful, whatever the bids",
  "barring-fallback": "Truthful, barring the fallback",
  "at-these-bids": "Truthful at these bids",
  bounded: "Lying could have paid, up to a limit",
};

/** What was proved of a cleared auction. `limit` is a sentence on the most that a lie could gain. */
export function provenGuarantee({ truthful, alpha }, rules, words, limit) {
  const sentences = [honesty(truthful, alpha, rules, limit), share(alpha, rules)];
  return panel(truthful !== "bounded", GUARANTEE_NAMES[truthful], sentences, rules, words);
}

/** What can be said before any bid is read. */
export function announcedGuarantee(guarantee, rules, words) {
  const { truthful, alpha } = guarantee;
  if (rules.mechanism === "declared") {
    const sentence =
      `Chances are divided by the declared α of ${ratio(rules.alpha)}. If a lottery with those ` +
      "chances is found, the result certifies that no honest bidder could have gained, on average, " +
      "by bidding otherwise against the same rival bids. If not, the chances shrink further, and " +
      "the result says the most that each bidder could have gained. Neither is known beforehand.";
    return panel(false, "Truthfulness is checked after the close", [sentence], rules, words);
  }
  // With a fallback, the share of the welfare depends on which mechanism runs.
  if (!rules.fallback) return provenGuarantee(guarantee, rules, words);
  return panel(true, GUARANTEE_NAMES[truthful], [honesty(truthful, alpha, rules)], rules, words);
}

const holdsForEveryTicket = ({ mechanism, fallback }) =>
  isExact(mechanism) && (!fallback || isExact(fallback));

function honesty(truthful, alpha, rules, limit) {
  const promise =
    `No bidder can gain ${holdsForEveryTicket(rules) ? "" : "on average "}by bidding anything ` +
    "but its true values, whatever the others bid.";
  return {
    always: promise,
    "barring-fallback":
      `${promise} The one exception is a lie that changes whether the first mechanism finishes, ` +
      `and so whether the fallback (${mechanismName(rules.fallback)}) runs.`,
    "at-these-bids":
      "With the others’ bids as they were, no bidder who bid its true values could " +
      "have gained on average by changing its own bids. This was checked for these bids only, " +
      "and is not promised for others.",
    bounded:
      `No lottery was found at the declared α of ${ratio(rules.alpha)}, so the chances were ` +
      `divided by ${ratio(alpha)} instead. With the others’ bids as they were, a bidder might ` +
      `have gained by lying. ${limit}`,
  }[truthful];
}

function share(alpha, { mechanism }) {
  if (alpha <= 1) return `${isExact(mechanism) ? "The" : "Expected"} welfare is the best possible.`;
  // Rounded down, since it is a floor.
  const floor = alpha < 100 ? Math.floor(1000 / alpha + 1e-9) / 1000 : 0;
  const part = floor ? percent(floor) : `1/${Math.ceil(alpha)}`;
  return `Expected welfare is at least ${part} of the best possible (α\u00a0=\u00a0${ratio(alpha)}).`;
}

function panel(assured, title, sentences, rules, { say }) {
  const neutral = holdsForEveryTicket(rules) ? "" : "care only about their average gain, and ";
  return el(
    "div",
    { class: `stack tight ${assured ? "assurance" : "notice"}` },
    el("h3", {}, say(title)),
    el("p", {}, say(sentences.join(" "))),
    el("p", {}, say(`This assumes that bidders ${neutral}do not collude or use false names.`)),
  );
}
