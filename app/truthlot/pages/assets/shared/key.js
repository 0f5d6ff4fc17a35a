// The seller's API key: asked for when the service wants one, and kept until the tab is closed.

import { ask } from "./dialog.js";
import { el } from "./dom.js";
import { actions, button, field, form } from "./parts.js";
import { attempt, Refusal } from "./problems.js";

const NAME = "truthlot-key";

let key = inStorage((storage) => storage.getItem(NAME));
let wasRefused = false;
let asking = null;

export const currentKey = () => key;

/**
 * Get ready to ask again after the service has turned down `tried`. A refused key is first dropped,
 * since the service may no longer want one. Requests that wait at the same time share one dialog.
 */
export async function replaceKey(tried) {
  if (tried !== key) return;
  if (key) {
    wasRefused = true;
    keep(null);
    return;
  }
  asking ??= ask("This service needs a key", keyForm).finally(() => {
    asking = null;
  });
  if (!(await asking)) throw new Refusal("The service does nothing without its API key.", [], 401);
}

function keyForm(accept, cancel) {
  const input = el("input", { type: "password", autocomplete: "off", autofocus: true });
  const submit = el("button", { class: "primary" }, "Continue");
  const enter = () =>
    attempt(submit, () => {
      if (!/^[!-~]+$/.test(input.value.trim())) {
        throw Refusal.at(input, "Enter the key. It has only ASCII letters, digits and signs.");
      }
      keep(input.value.trim());
      accept();
    });
  return form(
    enter,
    field("API key", input, {
      help: "Whoever runs the service has it. It is kept until you close this tab.",
    }),
    wasRefused && el("p", { class: "problem", role: "alert" }, "That key was not accepted."),
    actions(submit, button("Cancel", cancel)),
  );
}

function keep(entered) {
  key = entered;
  inStorage((storage) => (key ? storage.setItem(NAME, key) : storage.removeItem(NAME)));
}

/** A browser that blocks storage throws on any use of it. The key then lasts until a reload. */
function inStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
