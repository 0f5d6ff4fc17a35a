// One bidder up close: its chances, and what it would have got by lying.

import { el, fill, uniqueId } from "../shared/dom.js";
import { counted, sentence } from "../shared/format.js";
import { runJob } from "../shared/jobs.js";
import { card, disclosure, field, form, hint, moveTo, named, textInput } from "../shared/parts.js";
import { attempt, clearProblems, Refusal } from "../shared/problems.js";
import { progressBar } from "../shared/progress.js";
import { table } from "../shared/table.js";
import { utilityPlot } from "./plot.js";
import { chanceOfWinning, chancesTable } from "./tables.js";

const MOST_SUGGESTIONS = 50;

/** `submission()` gives the auction to send. Returns the `element`, and `choose(id)`. */
export function auditCard(result, words, submission) {
  const { say } = words;
  const isLottery = result.lottery.outcomes.length > 1;
  const bidders = new Map(result.bidders.map((bidder) => [bidder.id, bidder]));
  const suggestions = el("datalist", { id: uniqueId() });
  const name = textInput({ list: suggestions.id, oninput: showChances });
  const submit = el("button", {}, "Try lies");
  const chances = el("div", { class: "stack tight" });
  const findings = el("div", { class: "stack" });
  const progress = progressBar();

  function showChances() {
    const wanted = name.value.toLowerCase();
    const bidder = bidders.get(name.value);
    const ids = [...bidders.keys()].filter((id) => bidder || id.toLowerCase().includes(wanted));
    fill(
      suggestions,
      ids.slice(0, MOST_SUGGESTIONS).map((value) => el("option", { value })),
    );
    fill(findings);
    fill(
      chances,
      isLottery &&
        bidder &&
        (bidder.chances.length
          ? chancesTable(bidder.chances, words)
          : el(
              "p",
              {},
              say("None of the bids of "),
              named(bidder.id),
              " has a chance in this lottery.",
            )),
    );
  }

  const run = () =>
    attempt(submit, async () => {
      const bidder = name.value;
      if (!bidders.has(bidder)) throw Refusal.at(name, say("No bidder has that name."));
      const { body, query } = await submission();
      const job = await runJob("v1/audits", { body, query: { ...query, bidder } }, progress);
      if (name.value !== bidder) return;
      fill(findings, report(job.result, words));
      moveTo(findings);
    });

  const element = card(
    "Would lying have paid?",
    el(
      "p",
      {},
      say(
        "Take one bidder’s bids as its true values, and run the auction again with " +
          "many false ones in their place.",
      ),
    ),
    form(
      run,
      el("div", { class: "picker" }, field(say("Bidder"), name, { beside: submit })),
      suggestions,
    ),
    chances,
    progress.element,
    findings,
  );

  name.value = mostTelling(result.bidders).id;
  showChances();
  return {
    element,
    choose(id) {
      name.value = id;
      clearProblems(element);
      showChances();
      moveTo(element);
    },
  };
}

/**
 * A bidder who both pays and gains has something to lose by shading. If it also has less than the
 * best chance, inflating wins it more at too high a price, and its curve falls on both sides.
 */
function mostTelling(bidders) {
  const stake = ({ expected_value: value, expected_payment: payment }) =>
    Math.min(payment ?? value, Math.abs(value - (payment ?? 0)));
  const best = bidders.reduce((most, bidder) => Math.max(most, chanceOfWinning(bidder)), 0);
  const marginal = bidders.filter(
    (bidder) =>
      chanceOfWinning(bidder) < 0.9 * best && stake(bidder) > 0.02 * bidder.expected_value,
  );
  return (marginal.length ? marginal : bidders).reduce((most, bidder) =>
    stake(bidder) > stake(most) ? bidder : most,
  );
}

function report(audit, words) {
  const { bidder, lies, truthful_utility: truth, best_gain: gain, max_regret: regret } = audit;
  const { say, either, money } = words;
  const curve = lies
    .filter((lie) => lie.kind === "scale")
    .sort((one, other) => one.factor - other.factor);
  const tried = lies.filter((lie) => lie.kind !== "scale" || lie.factor !== 1);
  const verdict =
    gain > 0
      ? `The best of ${counted(tried.length, "lie")} would have gained ${money(gain)}.` +
        (regret ? ` The guarantee allows at most ${money(regret)}.` : "")
      : `None of ${counted(tried.length, "lie")} does better than the truth.`;
  return [
    el(
      "div",
      { class: "stack tight" },
      el("h3", {}, "Expected utility of ", named(bidder), say(" when all its bids are scaled")),
      el(
        "p",
        {},
        `The truth leaves it ${money(truth)} on average: `,
        either(
          "the value of what it wins, less what it pays. ",
          "what it is paid, less its cost. ",
        ),
        el("strong", {}, verdict),
      ),
    ),
    curve.length > 1 &&
      el(
        "figure",
        { class: "stack tight" },
        utilityPlot(
          curve,
          truth,
          words,
          `Expected utility against the factor on the bids. ${verdict} ` +
            "The table of lies below has every point.",
        ),
        hint("Each dot is one run. A lie that is level with the truth neither gains nor loses."),
      ),
    disclosure(
      "Every lie that was tried",
      table({
        name: "lies",
        rows: lies,
        words,
        search: (lie) => lie.description,
        columns: [
          { title: "Lie", cell: (lie) => sentence(lie.description) },
          { title: "Expected utility", amount: (lie) => lie.utility },
          { title: "Gain", amount: (lie) => lie.gain },
        ],
      }).element,
    ),
  ];
}
