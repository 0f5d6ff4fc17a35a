// The lottery: its strip of tickets, and a look at any one of its outcomes.

import { el, fill } from "../shared/dom.js";
import { bundle, count, counted, money, percent } from "../shared/format.js";
import { actions, button, card, disclosure, facts, hint, named } from "../shared/parts.js";
import { table } from "../shared/table.js";
import { ticketStrip } from "./strip.js";

export function lotteryCard(result) {
  const {
    lottery: { tickets, outcomes },
    draw,
  } = result;
  const chances = new Map(result.bidders.map((bidder) => [bidder.id, bidder.chances]));
  const shareOf = (index) => percent(outcomes[index].tickets / tickets);
  const description =
    outcomes.length === 1
      ? "Every ticket has the same outcome, so nothing was left to chance."
      : `The tickets are shared among ${counted(outcomes.length, "outcome")}, each a way to hand out ` +
        `the items. The drawn ticket belongs to outcome ${count(draw.outcome + 1)}, which holds ` +
        `${shareOf(draw.outcome)} of them.`;
  const strip = ticketStrip(result, `A strip of tickets. ${description}`, (index) => {
    explorer.open = true;
    look(index);
  });
  const caption = el("p", { role: "status" });
  const wins = el("div", {});
  const explorer = disclosure(
    "Look at each outcome",
    el(
      "div",
      { class: "spread" },
      caption,
      actions(
        button("Previous outcome", () => look(shown - 1)),
        button("Next outcome", () => look(shown + 1)),
      ),
    ),
    wins,
  );
  let shown = draw.outcome;
  explorer.addEventListener("toggle", () => look(shown));

  function look(index) {
    shown = (index + outcomes.length) % outcomes.length;
    const rows = Object.entries(outcomes[shown].wins).map(([bidder, chance]) => ({
      bidder,
      ...chances.get(bidder)[chance],
    }));
    strip.underline(shown);
    fill(
      caption,
      el("strong", {}, `Outcome ${count(shown + 1)} of ${count(outcomes.length)}`),
      shown === draw.outcome && " (drawn)",
      `: ${shareOf(shown)} of the tickets, ${counted(rows.length, "winner")}.`,
    );
    fill(wins, rows.length > 0 && winsTable(rows));
  }

  const others = outcomes.filter((_, index) => index !== draw.outcome);
  const blank = others.filter((outcome) => Object.keys(outcome.wins).length === 0);
  return card(
    "The lottery",
    el("p", {}, description),
    el(
      "figure",
      { class: "stack tight" },
      strip.element,
      el(
        "ul",
        { class: "legend" },
        el("li", { class: "drawn" }, "The drawn outcome"),
        others.length > blank.length && el("li", {}, "Other outcomes"),
        blank.length > 0 && el("li", { class: "empty" }, "Nothing is sold"),
      ),
    ),
    outcomes.length > 1 && explorer,
    disclosure(
      "Check the draw",
      facts([
        ["Seed", el("code", {}, draw.seed)],
        ["Ticket", count(draw.ticket)],
      ]),
      hint(
        "The ticket follows from the seed and the lottery. Download the bids and the result as " +
          "JSON, and ",
        el("code", {}, "truthlot verify auction.json result.json"),
        " checks the lottery, the prices and the draw.",
      ),
    ),
  );
}

function winsTable(rows) {
  return table({
    name: "the winners of this outcome",
    rows,
    search: (row) => `${row.bidder} ${bundle(row.items)}`,
    columns: [
      { title: "Bidder", cell: (row) => named(row.bidder) },
      { title: "Gets", cell: (row) => bundle(row.items) },
      { title: "Bid", number: true, cell: (row) => money(row.value) },
      { title: "Price", number: true, cell: (row) => money(row.price) },
    ],
  }).element;
}
