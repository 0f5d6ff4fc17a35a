// Admitting bidders and handing out their links.

import { auctionPath, call } from "../shared/api.js";
import { confirmed } from "../shared/dialog.js";
import { el } from "../shared/dom.js";
import { csvFile, downloadButton } from "../shared/download.js";
import { bidderLink, copyableLink } from "../shared/link.js";
import { actions, button, card, field, form, hint, liveText, named } from "../shared/parts.js";
import { attempt, Refusal } from "../shared/problems.js";
import { progressBar } from "../shared/progress.js";
import { table } from "../shared/table.js";
import { wordsOf } from "../shared/words.js";

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

/** Returns the `element`, and `closed()` to stop admitting. */
export async function invitations(auction) {
  const { say, counted } = wordsOf(auction);
  const path = auctionPath(auction.id);
  // Links are known only to the page that asked for them: the service keeps none that it could show.
  const links = new Map((await admitted(path)).map((id) => [id, null]));
  const names = el("textarea", { rows: 2, spellcheck: "false" });
  const submit = el("button", {}, say("Admit bidders"));
  const progress = progressBar();
  const tally = liveText();
  const list = table({
    name: say("bidders’ links"),
    rows: [],
    search: (id) => id,
    columns: [
      { title: say("Bidder"), cell: named },
      { title: "Link", cell: linkCell },
    ],
  });
  const saveLinks = el(
    "div",
    { class: "notice spread" },
    el("p", {}, "Send or save the links now. They cannot be shown again."),
    actions(
      downloadButton("Download the links", "links.csv", () =>
        csvFile([[say("bidder"), "link"], ...[...links].filter(([, link]) => link)]),
      ),
    ),
  );
  const admission = form(
    () => attempt(submit, admitAll),
    field(say("Names of new bidders, one a line"), names),
    actions(submit),
    progress.element,
  );

  function linkCell(id) {
    const renew = button("New link", () => attempt(renew, () => reissue(id)), {
      class: "plain",
      "aria-label": `New link for ${id}`,
    });
    return actions(links.get(id) && copyableLink(links.get(id), `Link of ${id}`), renew);
  }

  async function issue(collection, id) {
    const { token } = await call(`${path}/${collection}`, { method: "POST", json: { id } });
    links.set(id, bidderLink(auction.id, token));
  }

  async function reissue(id) {
    const consequence = [
      "The present link of ",
      named(id),
      say(
        " will stop working. Its bids stay in force, but the new link cannot show them before the close.",
      ),
    ];
    if (!(await confirmed("Replace this link?", consequence, "Replace the link"))) return;
    await issue("tokens", id);
    refresh();
    [...list.element.querySelectorAll("input")]
      .find(({ value }) => value === links.get(id))
      ?.focus();
  }

  /** Names leave the box as they are admitted, so what is left after an error can be sent again. */
  async function admitAll() {
    const waiting = [
      ...new Set(
        names.value
          .split("\n")
          .map((name) => name.trim())
          .filter(Boolean),
      ),
    ];
    if (!waiting.length) throw Refusal.at(names, say("Write the name of at least one bidder."));
    const total = waiting.length;
    names.readOnly = true;
    try {
      for (; waiting.length; waiting.shift()) {
        progress.show(say("Admitting bidders"), total - waiting.length, total);
        await issue("bidders", waiting[0]);
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw Refusal.at(
        names,
        `Stopped at the first name above: ${error.errors[0]?.message ?? error.message}`,
      );
    } finally {
      Object.assign(names, { value: waiting.join("\n"), readOnly: false });
      progress.hide();
      refresh();
    }
  }

  function refresh() {
    list.setRows([...links.keys()]);
    list.element.hidden = links.size === 0;
    saveLinks.hidden = ![...links.values()].some(Boolean);
    tally.textContent = `${counted(links.size, "bidder")} admitted.`;
  }

  refresh();
  return {
    element: card(
      say("Bidders and their links"),
      hint(
        say(
          "Whoever has a link can bid as that bidder and see its result, so send each privately.",
        ),
        LOOPBACK.test(location.hostname) &&
          " Links start with this page’s address, which works on this computer only.",
      ),
      admission,
      saveLinks,
      list.element,
      tally,
    ),
    closed() {
      admission.hidden = true;
    },
  };
}

async function admitted(path) {
  const ids = [];
  let after;
  do {
    const page = await call(`${path}/bidders`, { query: { after, limit: 1000 } });
    ids.push(...page.bidders.map((bidder) => bidder.id));
    after = page.next;
  } while (after !== null);
  return ids;
}
