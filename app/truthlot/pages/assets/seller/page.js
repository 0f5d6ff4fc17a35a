// The seller's page: the form for a new auction, or the auction that the address names.

import { byId, el, fill } from "../shared/dom.js";
import { fragment } from "../shared/link.js";
import { card, moveTo } from "../shared/parts.js";
import { problemText } from "../shared/problems.js";
import { openingView } from "./opening.js";
import { runAuction } from "./running.js";

const view = byId("view");

function giveUp(error) {
  view.prepend(
    card(
      "This auction cannot be shown",
      problemText(error),
      el(
        "p",
        {},
        "Reload to try again, or go back to ",
        el("a", { href: "sealed" }, "your auctions"),
        ".",
      ),
    ),
  );
  moveTo(view);
}

// A fresh start for each address, so that nothing of one auction lingers in the next.
addEventListener("hashchange", () => location.reload());

if (fragment("auction")) runAuction(fragment("auction"), view).catch(giveUp);
else fill(view, openingView());
