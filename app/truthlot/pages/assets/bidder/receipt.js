// The bids that the service holds for this bidder, and the digest that proves it.

import { el } from "../shared/dom.js";
import { downloadButton, jsonFile } from "../shared/download.js";
import { bundle, count, counted, money } from "../shared/format.js";
import { actions, card, facts, hint } from "../shared/parts.js";
import { table } from "../shared/table.js";

export function receiptCard(auction, receipt) {
  if (receipt.revision === 0) return null;
  if (receipt.bids === null) {
    return card(
      "Your earlier bids stand",
      el(
        "p",
        {},
        "The seller gave you a new link, so the bids that you made before stay hidden " +
          "until the close. They still count, unless you withdraw them or send new ones in their place.",
      ),
    );
  }
  const { bids, language, revision, digest } = receipt;
  const together =
    language === "or" ? "You may win any of them together." : "You may win at most one.";
  const save = () => jsonFile({ auction: auction.id, commitment: auction.commitment, ...receipt });
  return card(
    "Your receipt",
    el(
      "p",
      {},
      bids.length
        ? [
            `The service holds ${counted(bids.length, "bid")} of yours. `,
            bids.length > 1 && together,
          ]
        : "You have withdrawn your bids.",
    ),
    bids.length > 0 &&
      table({
        name: "your bids",
        rows: bids,
        search: (bid) => bundle(bid.items),
        columns: [
          { title: "Bundle", cell: (bid) => bundle(bid.items) },
          { title: "Worth", number: true, cell: (bid) => money(bid.value) },
        ],
      }).element,
    facts([
      ["Revision", count(revision)],
      [
        "Digest",
        [
          el("code", {}, digest),
          hint(
            "A fingerprint of these bids. With your saved receipt, whoever holds the " +
              "seller’s record of the bids can check that yours are in it.",
          ),
        ],
      ],
    ]),
    actions(downloadButton("Download the receipt", "receipt.json", save)),
  );
}
