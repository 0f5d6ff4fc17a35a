// Keeping a page in step with a sealed auction.

import { auctionPath, call, isPassing, pause } from "./api.js";

const IDLE_MS = 5000;
const CLEARING_MS = 600;

let wake = () => {};

/** Show the auction afresh now, even if its status seems the same, as after a retry that failed. */
export const lookNow = () => wake(true);

/**
 * Call `changed(auction, before)` for each new status, until it is done. `progressed(auction)`
 * follows its clearing. A bidder gives `access`, whose token may be replaced meanwhile. An outage is
 * waited out; any other error ends the watch.
 */
export async function watchAuction(id, { access = {}, changed, progressed = () => {} }) {
  let shown = null;
  let asked = false;
  while (shown?.status !== "done") {
    const woken = new Promise((resolve) => {
      wake = resolve;
    });
    const { token } = access;
    try {
      const auction = await call(auctionPath(id), { token });
      if (asked || auction.status !== shown?.status) await changed(auction, shown);
      shown = auction;
      if (auction.status === "clearing") progressed(auction);
    } catch (error) {
      if (!shown || !(isPassing(error) || token !== access.token)) throw error;
    }
    asked = await Promise.race([woken, pause(shown.status === "clearing" ? CLEARING_MS : IDLE_MS)]);
  }
}
