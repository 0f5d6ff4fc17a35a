// A bidder's link. Its token is in the fragment, which browsers never send to a server.

import { el } from "./dom.js";
import { button, textInput } from "./parts.js";

const COPIED_MS = 2000;

export function bidderLink(auction, token) {
  return new URL(`bid#${new URLSearchParams({ auction, token })}`, location.href).href;
}

export const fragment = (name) => new URLSearchParams(location.hash.slice(1)).get(name);

/** The link in a box, with a button that copies it. */
export function copyableLink(link, label) {
  const box = textInput({
    value: link,
    readonly: true,
    "aria-label": label,
    onfocus: () => box.select(),
  });
  const copy = button(
    "Copy",
    async () => {
      try {
        await navigator.clipboard.writeText(link);
        copy.textContent = "Copied";
        setTimeout(() => {
          copy.textContent = "Copy";
        }, COPIED_MS);
      } catch {
        // Scripts get no clipboard over plain HTTP, so the text is left selected.
        box.focus();
        copy.textContent = document.execCommand("copy") ? "Copied" : "Copy";
      }
    },
    { "aria-live": "polite" },
  );
  return el("div", { class: "inline link" }, box, copy);
}
