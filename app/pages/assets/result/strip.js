// The lottery as a strip of tickets. Places are percentages, so it fits any width with its text intact.

import { svg } from "../shared/dom.js";
import { count } from "../shared/format.js";

const TOP = 32;
const HEIGHT = 52;
// Narrower outcomes would be lost under the lines between them.
const NARROWEST_CUT = 0.01;

/** Returns the `element`, and `underline(index)` to mark the outcome that is being looked at. */
export function ticketStrip({ lottery, draw }, description, choose) {
  const at = (ticket) => `${(100 * ticket) / lottery.tickets}%`;
  let next = 0;
  const spans = lottery.outcomes.map(({ tickets }) => {
    next += tickets;
    return { x: at(next - tickets), width: at(tickets) };
  });
  const blocks = lottery.outcomes.map((outcome, index) =>
    svg("rect", {
      ...spans[index],
      y: TOP,
      height: HEIGHT,
      class: `outcome ${shade(outcome, index, draw)}`,
      onclick: () => choose(index),
    }),
  );
  const cuts = spans
    .filter(
      (_, index) => index > 0 && lottery.outcomes[index].tickets > NARROWEST_CUT * lottery.tickets,
    )
    .map(({ x }) => svg("line", { class: "cut", x1: x, x2: x, y1: TOP, y2: TOP + HEIGHT }));
  const shown = svg("rect", { class: "shown", y: TOP + HEIGHT + 3, height: 3 });
  const scale = TOP + HEIGHT + 22;
  return {
    element: svg(
      "svg",
      { class: "strip", height: scale + 2, role: "img", "aria-label": description },
      blocks,
      cuts,
      shown,
      pin(draw.ticket, draw.ticket / lottery.tickets),
      svg("text", { x: 0, y: scale }, "0"),
      svg("text", { x: "100%", y: scale, "text-anchor": "end" }, count(lottery.tickets - 1)),
    ),
    underline(index) {
      shown.setAttribute("x", spans[index].x);
      shown.setAttribute("width", spans[index].width);
    },
  };
}

function shade(outcome, index, draw) {
  if (index === draw.outcome) return "drawn";
  if (Object.keys(outcome.wins).length === 0) return "empty";
  return index % 2 ? "other" : "";
}

function pin(ticket, share) {
  const x = `${100 * share}%`;
  const anchor = share < 0.35 ? "start" : share > 0.65 ? "end" : "middle";
  return [
    svg("line", { class: "pin", x1: x, x2: x, y1: TOP - 8, y2: TOP + HEIGHT }),
    svg("circle", { class: "pin", cx: x, cy: TOP - 8, r: 3 }),
    svg("text", { class: "callout", x, y: 12, "text-anchor": anchor }, `Ticket ${count(ticket)}`),
  ];
}
