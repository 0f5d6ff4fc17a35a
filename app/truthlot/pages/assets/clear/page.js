// The front page: clear bids that the seller already has.

import { resultView } from "../result/view.js";
import { call } from "../shared/api.js";
import { byId, fill } from "../shared/dom.js";
import { runJob, watchJob } from "../shared/jobs.js";
import { fragment } from "../shared/link.js";
import { field, moveTo, textInput } from "../shared/parts.js";
import { attempt } from "../shared/problems.js";
import { progressBar } from "../shared/progress.js";
import { rulesForm } from "../shared/rules.js";
import { bidSource } from "./source.js";

const CLEARINGS = "v1/clearings";

const seed = textInput({ placeholder: "A fresh random one" });
const rules = rulesForm({
  overFile: true,
  extra: field("Seed", seed, {
    help: "The same seed repeats a draw. One that bidders could know voids the guarantee.",
  }),
});
const source = bidSource(rules.locate("max_bundle"));
const progress = progressBar();

function locate(place, message) {
  if (place === "seed") return seed;
  const overridden = Object.values(rules.read()).some((rule) => rule !== undefined);
  return (overridden && rules.locate(place)) || source.locate(place, message);
}

async function clear() {
  const { body, query } = await source.read();
  const sent = { body, query: { ...query, ...rules.read() } };
  const seeded = { body, query: { ...sent.query, seed: seed.value || undefined } };
  // An earlier result must not pass for that of the new bids.
  fill(byId("result"));
  history.replaceState(null, "", location.pathname);
  const remember = ({ id }) => history.replaceState(null, "", `#clearing=${id}`);
  show(await runJob(CLEARINGS, seeded, progress, remember), sent);
}

/** Come back to the clearing that the address names, without drawing again. */
function resume() {
  const id = fragment("clearing");
  if (!id) return;
  attempt(byId("clear"), async () => {
    const job = await call(`${CLEARINGS}/${encodeURIComponent(id)}`);
    show(await watchJob(CLEARINGS, job, progress).finally(progress.hide));
  });
}

function show(job, sent) {
  moveTo(fill(byId("result"), resultView(job.result, `${CLEARINGS}/${job.id}`, sent)));
}

fill(byId("rules"), rules.element);
fill(byId("progress"), progress.element);
byId("clearing").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(byId("clear"), clear, locate);
});
addEventListener("hashchange", resume);
resume();
