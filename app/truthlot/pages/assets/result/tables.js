// What chances everyone had in a lottery.

import { percent, total } from "../shared/format.js";
import { button, card, hint, named } from "../shared/parts.js";
import { table } from "../shared/table.js";

export const chanceOfWinning = ({ chances }) => total(chances.map((chance) => chance.probability));

/** `choose(id)` is called when a bidder's name is pressed. */
export function biddersCard({ bidders, winners, guarantee, rules }, words, choose) {
  const { say, either } = words;
  const won = new Set(winners.map((winner) => winner.bidder));
  return card(
    say("Every bidder’s chances"),
    hint("Expected amounts are averages over all the tickets. Choose a name to look closer."),
    table({
      name: say("bidders"),
      rows: bidders,
      words,
      search: (bidder) => bidder.id,
      columns: [
        {
          title: say("Bidder"),
          cell: ({ id }) => button(named(id), () => choose(id), { class: "plain" }),
        },
        { title: "This draw", cell: ({ id }) => (won.has(id) ? "Won" : "–") },
        {
          title: "Chance to win",
          number: true,
          order: chanceOfWinning,
          cell: (bidder) => percent(chanceOfWinning(bidder)),
        },
        {
          title: either("Expected value", "Expected cost"),
          amount: (bidder) => bidder.expected_value,
        },
        rules.pricing === "all" && {
          title: "Expected payment",
          amount: (bidder) => bidder.expected_payment,
        },
        guarantee.truthful === "bounded" && {
          title: "Most a lie gains",
          amount: (bidder) => bidder.max_regret,
        },
      ],
    }).element,
  );
}

export function chancesTable(chances, words) {
  return table({
    name: "chances",
    rows: chances,
    words,
    search: (chance) => words.bundle(chance.items),
    columns: [
      { title: "Items", cell: (chance) => words.bundle(chance.items) },
      { title: "Chance", number: true, cell: (chance) => percent(chance.probability) },
      { title: words.say("Bid"), amount: (chance) => chance.value },
      { title: "Price if it wins", amount: (chance) => chance.price },
    ],
  }).element;
}
