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
  const sentences = [
    honesty(truthful, alpha, rules, limit),
    exception(rules),
    share(alpha, rules, words),
  ];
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
    const sentences = [sentence, exception(rules)];
    return panel(false, "Truthfulness is checked after the close", sentences, rules, words);
  }
  // With a fallback, the share of the welfare depends on which mechanism runs.
  if (!rules.fallback) return provenGuarantee(guarantee, rules, words);
  const sentences = [honesty(truthful, alpha, rules), exception(rules)];
  return panel(true, GUARANTEE_NAMES[truthful], sentences, rules, words);
}

const holdsForEveryTicket = ({ mechanism, fallback }) =>
  isExact(mechanism) && (!fallback || isExact(fallback));

function honesty(truthful, alpha, rules, limit) {
  const promise =
    `No bidder can gain ${holdsForEveryTicket(rules) ? "" : "on average "}by bidding anything ` +
    "but its true values, whatever the others bid.";
  return {
    always: promise,
    "barring-fallback": promise,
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

const exception = ({ fallback }) =>
  fallback &&
  "The one exception is a lie that changes whether the first mechanism finishes, and so " +
    `whether the fallback (${mechanismName(fallback)}) runs.`;

/** A bidder meets the word welfare here first. */
function share(alpha, { mechanism }, { either }) {
  if (alpha <= 1 && isExact(mechanism)) {
    return either(
      "No set of bids is worth more than the winning one, net of the reserves.",
      "No set of quotes is further below the ceilings than the winning one.",
    );
  }
  const expected = either(
    "Expected welfare, the winning bids less their reserves,",
    "The expected saving, the ceilings less the winning quotes,",
  );
  if (alpha <= 1) return `${expected} is the best possible.`;
  // Rounded down, since it is a floor.
  const floor = alpha < 100 ? Math.floor(1000 / alpha + 1e-9) / 1000 : 0;
  const part = floor ? percent(floor) : `1/${Math.ceil(alpha)}`;
  const factor = `α\u00a0=\u00a0${ratio(alpha)}`;
  const promise = `${expected} is at least ${part} of the best possible (${factor}).`;
  if (mechanism !== "serial-vcg") return promise;
  const effect = either("revenue can be low", "payments can be high");
  return `${promise} Small groups compete little, so ${effect}.`;
}

function panel(assured, title, sentences, rules, { say }) {
  const neutral = holdsForEveryTicket(rules) ? "" : "care only about their average gain, and ";
  return el(
    "div",
    { class: `stack tight ${assured ? "assurance" : "notice"}` },
    el("h3", {}, say(title)),
    el("p", {}, say(sentences.filter(Boolean).join(" "))),
    el("p", {}, say(`This assumes that bidders ${neutral}do not collude or use false names.`)),
  );
}
