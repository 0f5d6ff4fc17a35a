// The seller's first questions: who won what at what price, what is left, and why.

import { el } from "../shared/dom.js";
import { plainWarnings } from "../shared/flags.js";
import { count, counted, sentence, total } from "../shared/format.js";
import { card, disclosure, figures, hint, named, notice } from "../shared/parts.js";
import { table } from "../shared/table.js";

const topicsIn = ({ say, either }) => ({
  price: "The prices",
  "zero-price": "A price of 0",
  "reserve-price": say("A price at the reserve"),
  tie: "A tie",
  "high-bid-lost": either("A high bid that lost", "A low quote that lost"),
});
// These change how the whole result is to be taken, so they stand in it and not under it.
const HEADLINES = {
  nobody: "Nobody wins",
  fallback: "The fallback ran",
  groups: "Groups took turns",
};

export function summaryCard(result, { revenue, unsold, notes }, words, downloads) {
  // A result of release 0.1 does not list its items, so what is unsold is not known.
  const { title, seller, winners, bidders, items = [], welfare, lottery, warnings } = result;
  const { either, money } = words;
  const average = (amount) =>
    lottery.outcomes.length > 1 && amount !== null && `${money(amount)} on average over all draws`;
  const awarded = total(winners.flatMap((winner) => Object.values(winner.items)));
  const offered = total(items.map(({ supply }) => supply));
  const several = offered > items.length;
  return card(
    "The result",
    (title || seller) &&
      hint(title && named(title), title && seller && " · ", seller && named(seller)),
    figures([
      [either("Revenue", "You pay"), money(revenue.drawn), average(revenue.expected)],
      words.buying && [
        "Under your ceilings",
        money(welfare.drawn - total(winners.map(({ payment, value }) => payment - value))),
        "on what was awarded",
      ],
      offered > 0 && [
        either("Sold", "Awarded"),
        count(awarded),
        `of ${counted(offered, several ? "unit" : "item")}`,
      ],
      ["Winners", count(winners.length), `of ${words.counted(bidders.length, "bidder")}`],
    ]),
    Object.entries(HEADLINES).map(([kind, title]) => notice(title, textsOf(notes, kind))),
    winners.length > 0 && winnersTable(winners, words),
    unsold?.length > 0 && unsoldTable(unsold, several, words),
    notice("Worth knowing", plainWarnings(warnings, words)),
    downloads,
  );
}

export function reasonsCard({ notes }, words) {
  const kinds = new Set(notes.map(({ kind }) => kind).filter((kind) => !(kind in HEADLINES)));
  if (!kinds.size) return null;
  return card(
    "Why it came out this way",
    el(
      "dl",
      { class: "facts reasons" },
      [...kinds].map((kind) => {
        const [first, ...others] = textsOf(notes, kind).map((text) => el("p", {}, text));
        return [
          el("dt", {}, topicsIn(words)[kind] ?? "Also"),
          el("dd", {}, first, others.length > 0 && disclosure("More like this", others)),
        ];
      }),
    ),
  );
}

const textsOf = (notes, wanted) =>
  notes.filter(({ kind }) => kind === wanted).map(({ text }) => text);

function winnersTable(winners, words) {
  const { say, either } = words;
  return table({
    name: "winners",
    rows: winners.toSorted((one, other) => other.payment - one.payment),
    words,
    search: (winner) => `${winner.bidder} ${words.bundle(winner.items)}`,
    columns: [
      { title: either("Winner", "Supplier"), cell: (winner) => named(winner.bidder) },
      { title: either("Gets", "Supplies"), cell: (winner) => words.bundle(winner.items) },
      { title: say("Bid"), amount: (winner) => winner.value },
      { title: either("Pays", "Is paid"), amount: (winner) => winner.payment, strong: true },
    ],
  }).element;
}

function unsoldTable(unsold, several, { either }) {
  return table({
    name: either("unsold items", "items not awarded"),
    rows: unsold,
    search: ({ item, description }) => `${item} ${description ?? ""}`,
    columns: [
      {
        title: either("Unsold", "Not awarded"),
        cell: ({ item, description }) => [named(item), description && hint(named(description))],
      },
      several && { title: "Units", number: true, cell: ({ units }) => count(units) },
      { title: "Why", cell: ({ why }) => sentence(why) },
    ],
  }).element;
}
