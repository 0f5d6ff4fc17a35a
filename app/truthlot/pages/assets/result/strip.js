// The lottery as a strip of tickets. Places are percentages, so it fits any width.

import { svg } from "../shared/dom.js";
import { count } from "../shared/format.js";

const TOP = 32;
const HEIGHT = 52;
// Shares of the strip: the least that can be seen, and the least with room for a dividing line.
const NARROWEST_BAND = 0.004;
const NARROWEST_CUT = 0.01;

const at = (share) => `${100 * share}%`;

/** Returns the `element`, and `underline(index)` to mark the outcome that is being looked at. */
export function ticketStrip({ lottery, draw }, description, choose) {
  let tickets = 0;
  const spans = lottery.outcomes.map((outcome, index) => ({
    index,
    start: tickets / lottery.tickets,
    end: (tickets += outcome.tickets) / lottery.tickets,
    empty: Object.keys(outcome.wins).length === 0,
  }));
  const block = (span, shade) =>
    svg("rect", {
      ...placeOf(span),
      y: TOP,
      height: HEIGHT,
      class: `outcome ${shade}`,
      onclick: () => choose(span.index),
    });
  const bands = inBands(spans);
  const cuts = bands
    .filter(({ start, end }) => start > 0 && end - start > NARROWEST_CUT)
    .map(({ start }) =>
      svg("line", { class: "cut", x1: at(start), x2: at(start), y1: TOP, y2: TOP + HEIGHT }),
    );
  const shown = svg("rect", { class: "shown", y: TOP + HEIGHT + 3, height: 3 });
  const scale = TOP + HEIGHT + 22;
  return {
    element: svg(
      "svg",
      { class: "strip", height: scale + 2, role: "img", "aria-label": description },
      bands.map((band, number) => block(band, band.empty ? "empty" : number % 2 ? "other" : "")),
      block(widened(spans[draw.outcome]), "drawn"),
      cuts,
      shown,
      pin(draw.ticket, draw.ticket / lottery.tickets),
      svg("text", { x: 0, y: scale }, "0"),
      svg("text", { x: "100%", y: scale, "text-anchor": "end" }, count(lottery.tickets - 1)),
    ),
    underline(index) {
      const { x, width } = placeOf(widened(spans[index]));
      shown.setAttribute("x", x);
      shown.setAttribute("width", width);
    },
  };
}

/** A lottery can have thousands of outcomes, so neighbours too narrow to see share one band. */
function inBands(spans) {
  const isNarrow = ({ start, end }) => end - start < NARROWEST_BAND;
  const bands = [];
  for (const span of spans) {
    const last = bands.at(-1);
    if (last && isNarrow(last) && isNarrow(span) && last.empty === span.empty) last.end = span.end;
    else bands.push({ ...span });
  }
  return bands;
}

function widened(span) {
  const margin = Math.max(0, 2 * NARROWEST_BAND - (span.end - span.start)) / 2;
  return { ...span, start: Math.max(0, span.start - margin), end: Math.min(1, span.end + margin) };
}

const placeOf = ({ start, end }) => ({ x: at(start), width: at(end - start) });

function pin(ticket, share) {
  const x = at(share);
  const anchor = share < 0.35 ? "start" : share > 0.65 ? "end" : "middle";
  return [
    svg("line", { class: "pin", x1: x, x2: x, y1: TOP - 8, y2: TOP + HEIGHT }),
    svg("circle", { class: "pin", cx: x, cy: TOP - 8, r: 3 }),
    svg("text", { class: "callout", x, y: 12, "text-anchor": anchor }, `Ticket ${count(ticket)}`),
  ];
}
