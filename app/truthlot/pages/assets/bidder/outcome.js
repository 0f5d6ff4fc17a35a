// A bidder's own part of the result.

import { chancesTable } from "../result/tables.js";
import { el } from "../shared/dom.js";
import { downloadButton, jsonFile } from "../shared/download.js";
import { bundle, count } from "../shared/format.js";
import { provenGuarantee } from "../shared/guarantee.js";
import { actions, card, disclosure, facts, figures, hint } from "../shared/parts.js";
import { wordsOf } from "../shared/words.js";

export async function outcomeCard(auction, part) {
  const {
    bidders: [own],
    winners: [won],
    draw,
    rules,
    notes = [],
  } = part;
  const words = wordsOf(auction);
  const { say, either, money } = words;
  return card(
    won ? "You won" : "You did not win",
    won && [
      el(
        "p",
        { class: "lede" },
        either("You get ", "You supply "),
        el("strong", {}, bundle(won.items)),
        ".",
      ),
      figures([
        [either("You pay", "You are paid"), money(won.payment)],
        [either("You bid", "You quoted"), money(won.value)],
      ]),
    ],
    !won && !notes.length && el("p", {}, "You pay nothing."),
    // What was won stands above already.
    notes.filter(({ kind }) => kind !== "won").map(({ text }) => el("p", {}, text)),
    rules.mechanism !== "vcg" && own.chances.length > 0 && chancesTable(own.chances, words),
    provenGuarantee(
      part.guarantee,
      rules,
      words,
      `By bidding your true values, you missed at most about ${money(own.max_regret)} on average.`,
    ),
    await seedCheck(draw.seed, auction.commitment),
    disclosure(
      "The draw",
      facts([
        ["Seed", el("code", {}, draw.seed)],
        rules.mechanism !== "vcg" && ["Ticket", count(draw.ticket)],
      ]),
      hint(say("This seed was fixed before the first bid.")),
    ),
    actions(downloadButton("Download your result", "result.json", () => jsonFile(part))),
  );
}

async function seedCheck(seed, commitment) {
  // Browsers offer hashing only over HTTPS and on loopback.
  if (!crypto.subtle) {
    return hint("The seed’s SHA-256 should be the commitment in the terms and on your receipt.");
  }
  const bytes = new Uint8Array(
    await crypto.subtle.digest("SHA-256", new TextEncoder().encode(seed)),
  );
  const digest = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return digest === commitment
    ? hint("Your browser has checked that the seed matches the commitment in the terms.")
    : el("p", { class: "problem", role: "alert" }, "The seed does not match the commitment.");
}
