// Modal questions.

import { el } from "./dom.js";
import { actions, button, card } from "./parts.js";

/** Show `content(accept, cancel)` until one of the two is called. Resolves to whether it was accepted. */
export function ask(title, content) {
  const dialog = el(
    "dialog",
    { "aria-label": title },
    card(
      title,
      content(
        () => dialog.close("accepted"),
        () => dialog.close(),
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "accepted");
    });
  });
}

/** Ask before a step that cannot be undone. The focus starts on the safe answer. */
export function confirmed(question, consequence, step) {
  return ask(question, (accept, cancel) => [
    el("p", {}, consequence),
    actions(
      button(step, accept, { class: "primary" }),
      button("Cancel", cancel, { autofocus: true }),
    ),
  ]);
}
