// Who won, and what chances everyone had.

import { bundle, money, percent } from "../shared/format.js";
import { button, card, hint, named } from "../shared/parts.js";
import { table } from "../shared/table.js";

export function amountColumn(title, amount) {
  return {
    title,
    number: true,
    cell: (row) => money(amount(row)),
    order: (row) => amount(row) ?? 0,
  };
}

export const chanceOfWinning = ({ chances }) =>
  chances.reduce((sum, chance) => sum + chance.probability, 0);

export function winnersCard({ winners }) {
  return card(
    "Winners and payments",
    table({
      name: "winners",
      rows: winners,
      search: (winner) => `${winner.bidder} ${bundle(winner.items)}`,
      columns: [
        { title: "Bidder", cell: (winner) => named(winner.bidder) },
        { title: "Gets", cell: (winner) => bundle(winner.items) },
        amountColumn("Bid", (winner) => winner.value),
        amountColumn("Pays", (winner) => winner.payment),
      ],
    }).element,
  );
}

/** `choose(id)` is called when a bidder's name is pressed. */
export function biddersCard({ bidders, winners, guarantee, rules }, choose) {
  const won = new Set(winners.map((winner) => winner.bidder));
  const columns = [
    { title: "Bidder", cell: ({ id }) => button(named(id), () => choose(id), { class: "plain" }) },
    { title: "This draw", cell: ({ id }) => (won.has(id) ? "Won" : "–") },
    {
      title: "Chance to win",
      number: true,
      order: chanceOfWinning,
      cell: (bidder) => percent(chanceOfWinning(bidder)),
    },
    amountColumn("Expected value", (bidder) => bidder.expected_value),
    rules.pricing === "all" &&
      amountColumn("Expected payment", (bidder) => bidder.expected_payment),
    guarantee.truthful === "bounded" &&
      amountColumn("Most a lie gains", (bidder) => bidder.max_regret),
  ];
  return card(
    "Every bidder’s chances",
    hint("Expected amounts are averages over all the tickets. Choose a name to look closer."),
    table({
      name: "bidders",
      rows: bidders,
      search: (bidder) => bidder.id,
      columns: columns.filter(Boolean),
    }).element,
  );
}

export function chancesTable(chances) {
  return table({
    name: "chances",
    rows: chances,
    search: (chance) => bundle(chance.items),
    columns: [
      { title: "Bundle", cell: (chance) => bundle(chance.items) },
      { title: "Chance", number: true, cell: (chance) => percent(chance.probability) },
      amountColumn("Bid", (chance) => chance.value),
      amountColumn("Price if it wins", (chance) => chance.price),
    ],
  }).element;
}
