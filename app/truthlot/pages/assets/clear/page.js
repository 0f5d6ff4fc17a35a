// The front page: find the winners among bids that the seller already has.

import { resultView } from "../result/view.js";
import { call } from "../shared/api.js";
import { byId, el, fill } from "../shared/dom.js";
import { sentence } from "../shared/format.js";
import { runJob, watchJob } from "../shared/jobs.js";
import { fragment } from "../shared/link.js";
import { actions, form, moveTo } from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";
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
  const sent = { body, query: { ...query, ...run } };
  const job = await runJob(CLEARINGS, sent, progress, remember).catch(offerAWayOn);
  await show(job, { body, query });
}

function offerAWayOn(error) {
  if (!error.message.includes("passed its time limit")) throw error;
  throw new Refusal(
    `${sentence(error.message)} Nothing was decided. Under “More rules”, change the time limit ` +
      "or name a fallback, such as Serial VCG. The guarantee needs a fallback named in advance.",
  );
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
