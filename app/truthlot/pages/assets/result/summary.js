// The headline of a result: what was drawn, what was expected, and what is guaranteed.

import { el, svg } from "../shared/dom.js";
import { withoutFlags } from "../shared/flags.js";
import { count, counted, duration, money, percent, sentence } from "../shared/format.js";
import { provenGuarantee } from "../shared/guarantee.js";
import { card, figures, hint } from "../shared/parts.js";
import { mechanismName } from "../shared/rules.js";

const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

export function summary(result, downloads) {
  const { rules, welfare, winners, bidders, stats } = result;
  const payments = bidders.map((bidder) => bidder.expected_payment);
  const regret = bidders.reduce((most, bidder) => Math.max(most, bidder.max_regret ?? 0), 0);
  return card(
    "The result",
    figures([
      ["Winners", count(winners.length), `of ${counted(bidders.length, "bidder")}`],
      [
        "Revenue",
        money(total(winners.map((winner) => winner.payment))),
        !payments.includes(null) && `${money(total(payments))} on average`,
      ],
      ["Welfare", money(welfare.drawn), `${money(welfare.expected)} on average`],
      [
        "Mechanism",
        mechanismName(rules.mechanism),
        stats.cached
          ? "a fresh draw from a saved lottery"
          : `cleared in ${duration(stats.seconds)}`,
      ],
    ]),
    winners.length === 0 && nobodyWon(result.lottery),
    welfare.upper_bound > 0 && meter(welfare),
    provenGuarantee(
      result.guarantee,
      rules,
      `None who bid its true values could have gained more than about ${money(regret)} on average.`,
    ),
    result.warnings.length > 0 &&
      el(
        "div",
        { class: "notice stack tight" },
        el("h3", {}, "Worth knowing"),
        el(
          "ul",
          {},
          result.warnings.map((warning) => el("li", {}, sentence(withoutFlags(warning)))),
        ),
      ),
    downloads,
  );
}

function meter({ expected, upper_bound: bound }) {
  const share = Math.min(1, expected / bound);
  return el(
    "div",
    { class: "stack tight" },
    el(
      "p",
      {},
      "Expected welfare is ",
      el("strong", {}, percent(share)),
      ` of the upper bound, ${money(bound)}.`,
    ),
    svg(
      "svg",
      { class: "meter", height: 10, "aria-hidden": "true" },
      svg("rect", { class: "track", width: "100%", height: 10 }),
      svg("rect", { class: "fill", width: `${share * 100}%`, height: 10 }),
    ),
    hint(
      "Welfare is what the winners’ bundles are worth to them, less the reserve prices. " +
        "No allocation can exceed the bound.",
    ),
  );
}

function nobodyWon({ tickets, outcomes }) {
  const blank = outcomes.filter((outcome) => Object.keys(outcome.wins).length === 0);
  const share = total(blank.map((outcome) => outcome.tickets)) / tickets;
  return el(
    "div",
    { class: "notice stack tight" },
    el("h3", {}, "Nobody wins in this draw"),
    el(
      "p",
      {},
      share === 1
        ? "No bid is worth more than the reserve prices of its items, so there is nothing to sell."
        : `That is a normal outcome: ${percent(share)} of the tickets sell nothing, and nobody pays. ` +
            "Those tickets are part of what makes honest bidding best, so drawing again until " +
            "somebody wins would void the guarantee.",
    ),
  );
}
