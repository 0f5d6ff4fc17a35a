// Clearings, comparisons and audits are jobs: sent once, then watched until they end.

import { call, isPassing, pause } from "./api.js";
import { Refusal } from "./problems.js";

const PAUSE_MS = 300;
const MOST_MISSES = 8;

/** Send `{body, query}` to a collection of jobs, and return the finished job. */
export async function runJob(collection, { body, query }, progress, started = () => {}) {
  progress.show("Starting");
  try {
    const headers = { Prefer: "wait=0" };
    const job = await call(collection, { method: "POST", body, query, headers });
    started(job);
    return await watchJob(collection, job, progress);
  } finally {
    progress.hide();
  }
}

export async function watchJob(collection, start, progress) {
  let job = start;
  let misses = 0;
  while (job.status === "queued" || job.status === "running") {
    progress.showJob(job);
    if (progress.wantsStop()) {
      await call(`${collection}/${job.id}`, { method: "DELETE" });
      throw new Refusal("Stopped before there was a result.");
    }
    await pause(PAUSE_MS * (1 + 2 * misses));
    try {
      job = await call(`${collection}/${job.id}`);
      misses = 0;
    } catch (error) {
      if (!isPassing(error) || ++misses > MOST_MISSES) throw error;
    }
  }
  if (job.status === "failed") throw Refusal.of(job.error);
  return job;
}
