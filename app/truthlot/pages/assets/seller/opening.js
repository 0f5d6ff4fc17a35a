// Opening a sealed auction, and the list of those opened before.

import { call } from "../shared/api.js";
import { shortId, statusBadge } from "../shared/auction.js";
import { el, fill } from "../shared/dom.js";
import { moment } from "../shared/format.js";
import { wholeNumberIn } from "../shared/numbers.js";
import { actions, button, card, field, form, hint, textInput } from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";
import { mechanismName, rulesForm } from "../shared/rules.js";
import { table } from "../shared/table.js";
import { itemsEditor } from "./items.js";

const STEPS = [
  ["Fix the terms.", "Items and rules cannot change once bidding opens."],
  ["Send the links.", "Each bidder gets its own, and sees no other bids."],
  ["Close it.", "The lottery is drawn, and each bidder sees its own result."],
];

export function openingView() {
  return [
    el(
      "div",
      { class: "intro" },
      el("h1", {}, "Run a sealed auction"),
      el(
        "ol",
        { class: "steps" },
        STEPS.map(([step, detail]) => el("li", {}, el("strong", {}, step), ` ${detail}`)),
      ),
    ),
    openingForm(),
    earlierAuctions(),
  ];
}

function openingForm() {
  const items = itemsEditor();
  const closesAt = el("input", { type: "datetime-local", max: "9998-12-31T23:59" });
  const maxBidders = textInput({ inputmode: "numeric", placeholder: "1,000" });
  const rules = rulesForm({ extra: field("Most bidders", maxBidders) });
  const submit = el("button", { class: "primary" }, "Open the auction");
  const locate = (place) =>
    items.locate(place) ??
    rules.locate(place) ??
    { closes_at: closesAt, max_bidders: maxBidders }[place];

  async function open() {
    if (!closesAt.validity.valid) {
      throw Refusal.at(closesAt, "Give both a date and a time, or leave it empty.");
    }
    const json = {
      items: items.read(),
      rules: rules.read(),
      closes_at: closesAt.value ? new Date(closesAt.value).toISOString() : undefined,
      max_bidders: wholeNumberIn(maxBidders),
    };
    const { id } = await call("v1/auctions", { method: "POST", json });
    location.hash = `auction=${id}`;
  }

  return form(
    () => attempt(submit, open, locate),
    el(
      "div",
      { class: "columns" },
      card("The items", hint("The reserve is the lowest price for one unit."), items.element),
      card(
        "The rules",
        rules.element,
        field("Closes at (optional)", closesAt, {
          help: "In your time zone. You can also close it by hand at any time.",
        }),
        actions(submit),
      ),
    ),
  );
}

function earlierAuctions() {
  const found = [];
  const place = el("div", {});
  const list = table({
    name: "auctions",
    rows: [],
    search: (auction) => `${auction.id} ${moment(auction.opened_at)}`,
    columns: [
      {
        title: "Auction",
        cell: (auction) => el("a", { href: `#auction=${auction.id}` }, shortId(auction)),
      },
      { title: "Status", cell: statusBadge },
      { title: "Mechanism", cell: (auction) => mechanismName(auction.rules.mechanism) },
      { title: "Opened", cell: (auction) => moment(auction.opened_at) },
    ],
  });
  let after;
  const more = button("Load auctions", () => attempt(more, load));

  async function load() {
    const page = await call("v1/auctions", { query: { after } });
    found.push(...page.auctions);
    after = page.next;
    list.setRows(found);
    fill(place, found.length ? list.element : hint("None yet."));
    more.textContent = "Load older auctions";
    more.parentElement.hidden = after === null;
  }

  const element = card("Your auctions", place, actions(more));
  queueMicrotask(() => more.click());
  return element;
}
