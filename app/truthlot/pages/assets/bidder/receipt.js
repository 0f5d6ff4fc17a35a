// The bids that the service holds for this bidder, and the digest that proves it.

import { el } from "../shared/dom.js";
import { downloadButton, jsonFile } from "../shared/download.js";
import { count } from "../shared/format.js";
import { actions, card, facts, hint } from "../shared/parts.js";
import { table } from "../shared/table.js";
import { wordsOf } from "../shared/words.js";

export function receiptCard(auction, receipt) {
  const words = wordsOf(auction);
  const { say } = words;
  const { bids, revision, digest } = receipt;
  if (revision === 0) return null;
  if (bids === null) {
    const why =
      "The seller gave you a new link, so the bids that you made before stay hidden until the " +
      "close. They still count, unless you withdraw them or send new ones in their place.";
    return card(say("Your earlier bids stand"), el("p", {}, say(why)));
  }
  const save = () => jsonFile({ auction: auction.id, commitment: auction.commitment, ...receipt });
  const use =
    "A fingerprint of these bids. With your saved receipt, whoever holds the seller’s record of " +
    "the bids can check that yours are in it.";
  return card(
    "Your receipt",
    el("p", {}, say(bids.length ? whatIsHeld(receipt, words) : "You have withdrawn your bids.")),
    bids.length > 0 &&
      table({
        name: say("your bids"),
        rows: bids,
        words,
        search: (bid) => words.bundle(bid.items),
        columns: [
          { title: "Items", cell: (bid) => words.bundle(bid.items) },
          { title: say("Bid"), amount: (bid) => bid.value },
        ],
      }).element,
    facts([
      ["Revision", count(revision)],
      ["Digest", [el("code", {}, digest), hint(say(use))]],
    ]),
    actions(downloadButton("Download the receipt", "receipt.json", save)),
  );
}

function whatIsHeld({ bids, language, max_wins: most, revision }, { counted }) {
  const several = most ? `up to ${count(most)} of them` : "any of them together";
  return [
    `The service holds ${counted(bids.length, "bid")} of yours`,
    revision > 1 ? ", in place of all that you sent before." : ".",
    bids.length > 1 ? ` You may win ${language === "or" ? several : "at most one"}.` : "",
  ].join("");
}
