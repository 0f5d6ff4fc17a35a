// Requests to the service. Addresses are relative, so the pages also work under a path prefix.

import { currentKey, replaceKey } from "./key.js";
import { Refusal } from "./problems.js";

/**
 * Options: `method`; `query`, in which a list repeats its name; `json` or `body`; `headers`; and a
 * bidder's `token`, without which the request is the seller's. A failure is thrown as a Refusal.
 */
export async function request(path, options = {}) {
  for (;;) {
    const key = currentKey();
    const response = await send(path, options, options.token ?? key);
    if (response.ok) return response;
    if (response.status !== 401 || options.token) throw await refusalOf(response);
    await replaceKey(key);
  }
}

export async function call(path, options) {
  const response = await request(path, options);
  return response.status === 204 ? null : response.json();
}

export const fetchFile = async (path, options) => (await request(path, options)).blob();

/** Whether asking again later may help: the network is down, or the service is restarting. */
export function isPassing(error) {
  return error instanceof Refusal && [0, 429, 502, 503, 504].includes(error.status);
}

export const pause = (ms) =>
  new Promise((resolve) => {
    setTimeout(resolve, ms);
  });

export const auctionPath = (id) => `v1/auctions/${encodeURIComponent(id)}`;

async function send(path, { method, query = {}, json, body, headers }, credential) {
  const given = Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => [name, value]),
  );
  try {
    return await fetch(given.length ? `${path}?${new URLSearchParams(given)}` : path, {
      method,
      body: json ? JSON.stringify(json) : body,
      headers: {
        ...headers,
        ...(json && { "Content-Type": "application/json" }),
        ...(credential && { Authorization: `Bearer ${credential}` }),
      },
    });
  } catch {
    throw new Refusal("The service could not be reached. Check the connection, and try again.");
  }
}

async function refusalOf(response) {
  // A proxy in front of the service may answer with a page of its own.
  const problem = await response.json().catch(() => null);
  const title = `The service answered with status ${response.status}.`;
  return Refusal.of({ title, ...problem, status: response.status });
}
