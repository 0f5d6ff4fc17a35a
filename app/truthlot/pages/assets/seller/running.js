// One sealed auction, from its opening to its result, as its seller sees it.

import { exportButton, resultView } from "../result/view.js";
import { auctionPath, call } from "../shared/api.js";
import { shortId, statusBadge, termsCard } from "../shared/auction.js";
import { confirmed } from "../shared/dialog.js";
import { el, fill } from "../shared/dom.js";
import { moment } from "../shared/format.js";
import { actions, button, card, hint, moveTo, stack } from "../shared/parts.js";
import { attempt, problemText, Refusal } from "../shared/problems.js";
import { progressBar } from "../shared/progress.js";
import { lookNow, watchAuction } from "../shared/watch.js";
import { invitations } from "./invitations.js";

export async function runAuction(id, view) {
  const path = auctionPath(id);
  const progress = progressBar();
  let bidders = null;

  async function changed(auction, before) {
    bidders ??= await invitations(id);
    const open = auction.status === "open";
    if (!open) bidders.closed();
    const stage = stack(await STAGES[auction.status](auction, path, progress));
    fill(
      view,
      el(
        "div",
        { class: "intro" },
        el(
          "div",
          { class: "spread" },
          el("h1", {}, `Auction ${shortId(auction)}`),
          statusBadge(auction),
        ),
        hint(
          `Opened ${moment(auction.opened_at)}. Keep this page’s address to come back, or find it under `,
          el("a", { href: "sealed" }, "your auctions"),
          ".",
        ),
      ),
      !open && stage,
      el("div", { class: "columns" }, stack(bidders.element, open && stage), termsCard(auction)),
      actions(deleteButton(path)),
    );
    if (before) moveTo(stage);
  }

  await watchAuction(id, { changed, progressed: progress.showJob });
}

const STAGES = {
  open(_, path) {
    const close = button(
      "Close and draw",
      () =>
        attempt(close, async () => {
          const consequence = "No bid can be made or changed after this, and the draw is final.";
          if (await confirmed("Close the auction?", consequence, "Close the auction")) {
            await startClearing(`${path}/close`);
          }
        }),
      { class: "primary" },
    );
    return card(
      "End the bidding",
      el("p", {}, "Until the close, this page shows neither the bids nor who has made any."),
      actions(close),
    );
  },

  clearing: (_, __, progress) =>
    card(
      "Clearing the auction",
      el("p", {}, "Bidding has ended. You can leave this page and come back."),
      progress.element,
    ),

  failed(auction, path) {
    const again = () => attempt(retry, () => startClearing(`${path}/retry`));
    const retry = button("Clear it again", again, { class: "primary" });
    return card(
      "The clearing failed",
      problemText(Refusal.of(auction.error)),
      el(
        "p",
        {},
        "Nothing was drawn, and no bid is lost. Another try uses the same bids and the same seed.",
      ),
      actions(retry, exportButton(path)),
    );
  },

  done: async (_, path) => resultView(await call(`${path}/result`), path),
};

async function startClearing(address) {
  await call(address, { method: "POST", headers: { Prefer: "wait=0" } });
  lookNow();
}

function deleteButton(path) {
  const remove = button(
    "Delete this auction",
    () =>
      attempt(remove, async () => {
        const consequence = "Its bids, links and result are deleted for good, for the bidders too.";
        if (!(await confirmed("Delete the auction?", consequence, "Delete it"))) return;
        await call(path, { method: "DELETE" });
        location.replace("sealed");
      }),
    { class: "plain danger" },
  );
  return remove;
}
