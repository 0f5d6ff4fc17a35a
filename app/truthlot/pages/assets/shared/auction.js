// A sealed auction as both sides see it: its status and its terms.

import { el } from "./dom.js";
import { count, counted, moment, money, ratio } from "./format.js";
import { announcedGuarantee } from "./guarantee.js";
import { card, facts, hint, named } from "./parts.js";
import { mechanismName } from "./rules.js";
import { table } from "./table.js";

const STATUSES = {
  open: ["Open for bids", "good"],
  clearing: ["Clearing", ""],
  done: ["Cleared", ""],
  failed: ["Clearing failed", "bad"],
};

export function statusBadge({ status }) {
  const [label, tone] = STATUSES[status];
  return el("span", { class: `badge ${tone}` }, label);
}

export const shortId = ({ id }) => id.slice(0, 8);

export function termsCard(auction) {
  const { rules, items, commitment, closes_at: closes, closed_at: closed } = auction;
  return card(
    "The terms",
    table({
      name: "items",
      rows: items,
      search: (item) => item.id,
      columns: [
        { title: "Item", cell: (item) => named(item.id) },
        { title: "Units", number: true, cell: (item) => count(item.supply) },
        { title: "Reserve a unit", number: true, cell: (item) => money(item.reserve) },
      ],
    }).element,
    facts([
      ["Mechanism", mechanismName(rules.mechanism)],
      rules.epsilon > 0 && ["Slack ε", ratio(rules.epsilon)],
      bundleLimits(rules) && ["A bidder may win", bundleLimits(rules)],
      closed
        ? ["Closed", moment(closed)]
        : ["Closes", closes ? moment(closes) : "When the seller closes it"],
      [
        "Commitment",
        [
          el("code", {}, commitment),
          hint(
            "The fingerprint of the seed that decides the draw. The seed is revealed with the " +
              "result, so it cannot be swapped once the bids are in.",
          ),
        ],
      ],
    ]),
    auction.status !== "done" && announcedGuarantee(auction.guarantee, rules),
  );
}

export function bundleLimits({ max_bundle: units, max_kinds: kinds }) {
  const limits = [units && counted(units, "unit"), kinds && `${counted(kinds, "kind")} of item`];
  return limits.some(Boolean) && `at most ${limits.filter(Boolean).join(" and ")}`;
}
