// The guarantee in plain words, which must claim no more than is proved.

import { el } from "./dom.js";
import { percent, ratio } from "./format.js";

export const GUARANTEE_NAMES = {
  always: "Truthful, whatever the bids",
  "at-these-bids": "Truthful at these bids",
  bounded: "Lying could have paid, up to a limit",
};

/** What was proved of a cleared auction. `limit` is a sentence on the most that a lie could gain. */
export function provenGuarantee({ truthful, alpha }, rules, limit) {
  const onAverage = rules.mechanism === "vcg" ? "" : "on average ";
  const words = {
    always:
      `No bidder can gain ${onAverage}by bidding anything but its true values, ` +
      "whatever the others bid.",
    "at-these-bids":
      "With the others’ bids as they were, no bidder who bid its true values could " +
      "have gained on average by changing its own bids. This was checked for these bids only, " +
      "and is not promised for others.",
    bounded:
      `No lottery was found at the declared α of ${ratio(rules.alpha)}, so the chances were ` +
      `divided by ${ratio(alpha)} instead. With the others’ bids as they were, a bidder might ` +
      `have gained by lying. ${limit}`,
  }[truthful];
  return panel(truthful !== "bounded", GUARANTEE_NAMES[truthful], rules, words, share(alpha));
}

/** What can be said before any bid is read. */
export function announcedGuarantee(guarantee, rules) {
  if (guarantee.truthful === "always") return provenGuarantee(guarantee, rules);
  return panel(
    false,
    "Truthfulness is checked after the close",
    rules,
    `Chances are divided by the declared α of ${ratio(guarantee.alpha)}. If a lottery with those ` +
      "chances is found, the result certifies that no honest bidder could have gained, on average, " +
      "by bidding otherwise against the same rival bids. If not, the chances shrink further, and " +
      "the result says the most that each bidder could have gained. Neither is known beforehand.",
  );
}

function share(alpha) {
  if (alpha <= 1) return "Expected welfare is the best possible.";
  // Rounded down, since it is a floor.
  const floor = alpha < 100 ? Math.floor(1000 / alpha + 1e-9) / 1000 : 0;
  const part = floor ? percent(floor) : `1/${Math.ceil(alpha)}`;
  return `Expected welfare is at least ${part} of the best possible (α\u00a0=\u00a0${ratio(alpha)}).`;
}

function panel(assured, title, rules, ...sentences) {
  const neutral = rules.mechanism === "vcg" ? "" : "care only about their average gain, and ";
  return el(
    "div",
    { class: `stack tight ${assured ? "assurance" : "notice"}` },
    el("h3", {}, title),
    el("p", {}, sentences.join(" ")),
    el("p", {}, `This assumes that bidders ${neutral}do not collude or use false names.`),
  );
}
