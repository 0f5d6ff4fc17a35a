// The lottery: its strip of tickets, and a look at any one of its outcomes.

import { el, fill } from "../shared/dom.js";
import { count, counted, percent } from "../shared/format.js";
import { actions, button, card, disclosure, named } from "../shared/parts.js";
import { table } from "../shared/table.js";
import { ticketStrip } from "./strip.js";

export function lotteryCard(result, words) {
  const {
    lottery: { tickets, outcomes },
    draw,
    groups,
  } = result;
  const chances = new Map(result.bidders.map((bidder) => [bidder.id, bidder.chances]));
  const shareOf = (index) => percent(outcomes[index].tickets / tickets);
  const description =
    `The tickets are shared among ${counted(outcomes.length, "outcome")}, each a way to hand out ` +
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
      groups && ` Group ${count(outcomes[shown].first_group + 1)} goes first.`,
    );
    fill(wins, rows.length > 0 && winsTable(rows, words));
  }

  const others = outcomes.filter((_, index) => index !== draw.outcome);
  const blank = others.filter((outcome) => Object.keys(outcome.wins).length === 0);
  return card(
    groups ? "The groups and the draw" : "The lottery",
    groups &&
      el("p", {}, `Group ${count(outcomes[draw.outcome].first_group + 1)} was drawn to go first.`),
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
        blank.length > 0 &&
          el("li", { class: "empty" }, words.either("Nothing is sold", "Nothing is awarded")),
      ),
    ),
    explorer,
    groups && disclosure("Who is in each group", groupsTable(groups, words)),
  );
}

function groupsTable(groups, { say }) {
  return table({
    name: "groups",
    rows: groups.flatMap((members, index) => members.map((id) => ({ id, number: index + 1 }))),
    search: ({ id }) => id,
    columns: [
      { title: say("Bidder"), cell: ({ id }) => named(id) },
      { title: "Group", number: true, cell: ({ number }) => count(number) },
    ],
  }).element;
}

function winsTable(rows, words) {
  const { say, either } = words;
  return table({
    name: "the winners of this outcome",
    rows,
    words,
    search: (row) => `${row.bidder} ${words.bundle(row.items)}`,
    columns: [
      { title: say("Bidder"), cell: (row) => named(row.bidder) },
      { title: either("Gets", "Supplies"), cell: (row) => words.bundle(row.items) },
      { title: say("Bid"), amount: (row) => row.value },
      { title: "Price", amount: (row) => row.price },
    ],
  }).element;
}
