// A whole result, as its seller sees it.

import { fetchFile } from "../shared/api.js";
import { downloadButton } from "../shared/download.js";
import { actions, stack } from "../shared/parts.js";
import { auditCard } from "./audit.js";
import { comparisonCard } from "./comparison.js";
import { lotteryCard } from "./lottery.js";
import { summary } from "./summary.js";
import { biddersCard, winnersCard } from "./tables.js";

/**
 * `path` is the clearing or the sealed auction. `sent` is the `{body, query}` that was cleared, if
 * the page still has it; otherwise audits and comparisons start from the service's export.
 */
export function resultView(result, path, sent) {
  const submission = async () => sent ?? { body: await fetchFile(`${path}/export`) };
  const resultAs = (label, format) =>
    downloadButton(label, `result.${format}`, () =>
      fetchFile(`${path}/result`, { query: { format } }),
    );
  const downloads = actions(
    resultAs("Download Excel", "xlsx"),
    resultAs("Download CSV", "csv"),
    resultAs("Download JSON", "json"),
    exportButton(path),
  );
  const audit = result.bidders.length > 0 && auditCard(result, submission);
  return stack(
    summary(result, downloads),
    lotteryCard(result),
    result.winners.length > 0 && winnersCard(result),
    audit && [biddersCard(result, audit.choose), audit.element, comparisonCard(submission)],
  );
}

export function exportButton(path) {
  return downloadButton("Download the bids", "auction.json", () => fetchFile(`${path}/export`));
}
