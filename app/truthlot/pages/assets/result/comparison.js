// The same bids under every mechanism that applies.

import { el, fill } from "../shared/dom.js";
import { duration, money, percent, ratio, sentence } from "../shared/format.js";
import { GUARANTEE_NAMES } from "../shared/guarantee.js";
import { runJob } from "../shared/jobs.js";
import { actions, button, card, hint, moveTo } from "../shared/parts.js";
import { attempt } from "../shared/problems.js";
import { progressBar } from "../shared/progress.js";
import { mechanismName } from "../shared/rules.js";
import { table } from "../shared/table.js";

/** `submission()` gives the auction to send. */
export function comparisonCard(submission) {
  const findings = el("div", { class: "stack" });
  const progress = progressBar();
  const compare = button("Compare mechanisms", () =>
    attempt(compare, async () => {
      const job = await runJob("v1/comparisons", await submission(), progress);
      fill(findings, report(job.result));
      moveTo(findings);
    }),
  );
  return card(
    "How would other mechanisms do?",
    el(
      "p",
      {},
      "Clear the same bids under every mechanism that applies, to choose the rules of " +
        "your next auction.",
    ),
    actions(compare),
    progress.element,
    findings,
  );
}

function report({ rows, upper_bound: bound, warning }) {
  const share = ({ welfare }) => (bound && welfare !== null ? percent(welfare / bound) : "–");
  const promise = ({ guarantee, note }) =>
    el(
      "div",
      {},
      guarantee &&
        `${GUARANTEE_NAMES[guarantee.truthful]} (α\u00a0=\u00a0${ratio(guarantee.alpha)})`,
      note && hint(sentence(note)),
    );
  return [
    el(
      "div",
      { class: "notice stack tight" },
      el("h3", {}, "Choose before you see the bids"),
      el("p", {}, sentence(warning)),
    ),
    table({
      name: "mechanisms",
      rows,
      columns: [
        { title: "Mechanism", cell: (row) => mechanismName(row.mechanism) },
        { title: "Guarantee", cell: promise },
        { title: "Expected welfare", number: true, cell: (row) => money(row.welfare) },
        { title: "Of the bound", number: true, cell: share },
        { title: "Expected revenue", number: true, cell: (row) => money(row.revenue) },
        { title: "Time", number: true, cell: (row) => duration(row.seconds) },
      ],
    }).element,
  ];
}
