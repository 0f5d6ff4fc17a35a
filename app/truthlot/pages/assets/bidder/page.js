// The bidder's page, reached by a link that holds its auction and its token.

import { auctionPath, call } from "../shared/api.js";
import { shortId, statusBadge, termsCard } from "../shared/auction.js";
import { byId, el, fill } from "../shared/dom.js";
import { moment } from "../shared/format.js";
import { fragment } from "../shared/link.js";
import { card, moveTo, named, stack } from "../shared/parts.js";
import { problemText, Refusal } from "../shared/problems.js";
import { watchAuction } from "../shared/watch.js";
import { bidsEditor } from "./editor.js";
import { outcomeCard } from "./outcome.js";
import { privacyCard } from "./privacy.js";
import { receiptCard } from "./receipt.js";

const view = byId("view");
const auctionId = fragment("auction");
const access = { token: fragment("token") };
const own = (part, options) => call(`${auctionPath(auctionId)}/${part}`, { ...options, ...access });

async function changed(auction, before) {
  const receipt = await own("bids");
  const receiptPlace = stack(receiptCard(auction, receipt));
  const open = auction.status === "open";

  async function send(method, json) {
    const next = await own("bids", { method, json });
    moveTo(fill(receiptPlace, receiptCard(auction, next)));
    return next;
  }

  const stage = open ? bidsEditor(auction, receipt, send) : await afterTheClose(auction);
  fill(
    view,
    el(
      "div",
      { class: "intro" },
      el(
        "div",
        { class: "spread" },
        el("h1", {}, "Bidding as ", named(receipt.id)),
        statusBadge(auction),
      ),
      el("p", { class: "lede" }, `Sealed auction ${shortId(auction)}. `, open && deadline(auction)),
    ),
    open && termsCard(auction),
    stage,
    receiptPlace,
    open ? privacyCard(auctionId, receipt.id, access) : termsCard(auction),
  );
  if (before) moveTo(stage);
}

function deadline({ closes_at: closes }) {
  const until = closes
    ? `${moment(closes)}, unless the seller closes it sooner`
    : "the seller closes it";
  return `You can change your bids until ${until}. Come back by the same link for your result.`;
}

async function afterTheClose(auction) {
  if (auction.status === "done") return outcomeCard(auction, await own("result"));
  return card(
    "Bidding has ended",
    el(
      "p",
      {},
      auction.status === "failed"
        ? "The auction could not be cleared, and nothing was drawn. Your bids are kept, and the seller can try again."
        : "The auction is being cleared. Your result will appear here.",
    ),
  );
}

function giveUp(error) {
  const explanation = [401, 403, 404].includes(error.status)
    ? el(
        "p",
        { role: "alert" },
        "It may be incomplete, or it has been replaced, or the auction was " +
          "deleted. Ask the seller for a new link.",
      )
    : [problemText(error), el("p", {}, "Reload the page to try again.")];
  view.prepend(card("This link does not work", explanation));
  moveTo(view);
}

// Following another link changes only the fragment, which would leave the first bidder on the page.
addEventListener("hashchange", () => location.reload());

if (auctionId && /^[!-~]+$/.test(access.token ?? "")) {
  watchAuction(auctionId, { access, changed }).catch(giveUp);
} else {
  giveUp(new Refusal("The link is incomplete.", [], 401));
}
