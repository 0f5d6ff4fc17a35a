// The front page: find the winners among bids that the seller already has.

import { resultView } from "../result/view.js";
import { call } from "../shared/api.js";
import { byId, el, fill } from "../shared/dom.js";
import { runJob, watchJob } from "../shared/jobs.js";
import { fragment } from "../shared/link.js";
import { actions, form, moveTo } from "../shared/parts.js";
import { attempt } from "../shared/problems.js";
import { progressBar } from "../shared/progress.js";
import { clearingForm } from "./form.js";

const CLEARINGS = "v1/clearings";

const submit = el("button", { class: "primary" }, "Find the winners");
const progress = progressBar();
const auction = clearingForm([actions(submit), progress.element]);

async function clear() {
  progress.show("Reading the file");
  const { body, query, run } = await auction.read().finally(progress.hide);
  // An earlier result must not pass for that of the new bids.
  fill(byId("result"));
  history.replaceState(null, "", location.pathname);
  const remember = ({ id }) => history.replaceState(null, "", `#clearing=${id}`);
  const job = await runJob(CLEARINGS, { body, query: { ...query, ...run } }, progress, remember);
  await show(job, { body, query });
}

/** Come back to the clearing that the address names, without drawing again. */
function resume() {
  const id = fragment("clearing");
  if (!id) return;
  attempt(submit, async () => {
    const job = await call(`${CLEARINGS}/${encodeURIComponent(id)}`);
    await show(await watchJob(CLEARINGS, job, progress).finally(progress.hide));
  });
}

async function show({ id, result, reading }, sent) {
  moveTo(fill(byId("result"), await resultView(result, `${CLEARINGS}/${id}`, { sent, reading })));
}

fill(
  byId("clearing"),
  form(() => attempt(submit, clear, auction.locate), auction.element),
);
addEventListener("hashchange", resume);
resume();
