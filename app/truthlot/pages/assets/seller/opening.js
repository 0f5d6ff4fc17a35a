// Opening a sealed auction, and the list of those opened before.

import { call } from "../shared/api.js";
import { statusBadge, titleOf } from "../shared/auction.js";
import { currencyMenu } from "../shared/currencies.js";
import { el, fill } from "../shared/dom.js";
import { moment } from "../shared/format.js";
import { mechanismName } from "../shared/mechanisms.js";
import { wholeNumberIn } from "../shared/numbers.js";
import {
  actions,
  button,
  card,
  field,
  form,
  hint,
  named,
  pair,
  stack,
  textInput,
} from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";
import { rulesForm } from "../shared/rules.js";
import { table } from "../shared/table.js";
import { changingWords } from "../shared/words.js";
import { itemsEditor } from "./items.js";

const STEPS = [
  ["Fix the terms.", "Items and rules cannot change once bidding opens."],
  ["Send the links.", "Each bidder gets its own, and sees no other bids."],
  ["Close it.", "The winners are found, and each bidder sees its own result."],
];

export function openingView() {
  const voice = changingWords();
  return [
    el(
      "div",
      { class: "intro" },
      el("h1", {}, voice.text("Run a sealed auction")),
      el(
        "ol",
        { class: "steps" },
        STEPS.map(([step, detail]) =>
          el("li", {}, el("strong", {}, step), " ", voice.text(detail)),
        ),
      ),
    ),
    openingForm(voice),
    earlierAuctions(),
  ];
}

function openingForm(voice) {
  const items = itemsEditor(voice);
  const about = { title: textInput(), seller: textInput(), currency: currencyMenu("Not stated") };
  const closesAt = el("input", { type: "datetime-local", max: "9998-12-31T23:59" });
  const maxBidders = textInput({ inputmode: "numeric", placeholder: "1,000" });
  const rules = rulesForm(voice, {
    // Bids are collected once, so the auction must end in a result however hard it turns out.
    // A lottery would refuse many separate bids, and large groups could be as hard as the whole.
    preselected: { fallback: "serial-vcg", group_size: 8 },
    extra: field(voice.text("Most bidders"), maxBidders),
  });
  const submit = el("button", { class: "primary" }, voice.text("Open the auction"));
  const locate = (place) =>
    items.locate(place) ??
    rules.locate(place) ??
    { ...about, closes_at: closesAt, max_bidders: maxBidders }[place];

  async function open() {
    if (!closesAt.validity.valid) {
      throw Refusal.at(closesAt, "Give both a date and a time, or leave it empty.");
    }
    const [title, seller, currency] = Object.values(about).map(
      ({ value }) => value.trim() || undefined,
    );
    const json = {
      title,
      seller,
      currency,
      items: await items.read(currency),
      rules: rules.read(),
      closes_at: closesAt.value ? new Date(closesAt.value).toISOString() : undefined,
      max_bidders: wholeNumberIn(maxBidders),
    };
    const { id } = await call("v1/auctions", { method: "POST", json });
    location.hash = `auction=${id}`;
  }

  const limit = voice.text(
    "The reserve is the lowest price that you would take for one unit.",
    "The ceiling is the most that you would pay for one unit. A supplier with no rival is paid it.",
  );
  return form(
    () => attempt(submit, open, locate),
    el(
      "div",
      { class: "columns" },
      stack(
        card(
          voice.text("The auction"),
          rules.direction.element,
          field("Title", about.title, {
            help: voice.text("Bidders see it at the top of their page."),
          }),
          pair(field(voice.text("Seller’s name"), about.seller), field("Currency", about.currency)),
        ),
        card("The items", hint(limit), items.element),
      ),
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
    search: (auction) => `${auction.id} ${titleOf(auction)} ${moment(auction.opened_at)}`,
    columns: [
      {
        title: "Auction",
        cell: (auction) => el("a", { href: `#auction=${auction.id}` }, named(titleOf(auction))),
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
