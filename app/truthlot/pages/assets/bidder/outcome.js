// A bidder's own part of the result.

import { chanceOfWinning, chancesTable } from "../result/tables.js";
import { el } from "../shared/dom.js";
import { downloadButton, jsonFile } from "../shared/download.js";
import { bundle, count, money, percent } from "../shared/format.js";
import { provenGuarantee } from "../shared/guarantee.js";
import { actions, card, facts, figures, hint } from "../shared/parts.js";

export async function outcomeCard(auction, part) {
  const {
    bidders: [own],
    winners: [won],
    draw,
  } = part;
  const chance = percent(chanceOfWinning(own));
  return card(
    won ? "You won" : "You did not win",
    won && [
      el("p", { class: "lede" }, "You get ", el("strong", {}, bundle(won.items)), "."),
      figures([
        ["You pay", money(won.payment)],
        ["You bid", money(won.value)],
        ["Your chance was", chance],
      ]),
    ],
    !won &&
      el(
        "p",
        {},
        "You pay nothing. ",
        own.chances.length
          ? `Your chance to win was ${chance}, and the drawn ticket was not one of yours.`
          : "No bid of yours had a chance in the lottery.",
      ),
    own.chances.length > 0 && chancesTable(own.chances),
    provenGuarantee(
      part.guarantee,
      part.rules,
      `If you bid your true values, you missed at most about ${money(own.max_regret)} on average.`,
    ),
    facts([
      ["Drawn ticket", count(draw.ticket)],
      ["Seed", [el("code", {}, draw.seed), await seedCheck(draw.seed, auction.commitment)]],
    ]),
    actions(downloadButton("Download your result", "result.json", () => jsonFile(part))),
  );
}

async function seedCheck(seed, commitment) {
  // Browsers offer hashing only over HTTPS and on loopback.
  if (!crypto.subtle)
    return hint("Its SHA-256 should be the commitment in the terms and on your receipt.");
  const bytes = new Uint8Array(
    await crypto.subtle.digest("SHA-256", new TextEncoder().encode(seed)),
  );
  const digest = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return digest === commitment
    ? hint("Your browser has checked that it matches the commitment in the terms.")
    : el("p", { class: "problem", role: "alert" }, "This seed does not match the commitment.");
}
