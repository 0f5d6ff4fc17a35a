// A bidder's expected utility against the factor on its bids, redrawn to the width it is given.

import { el, fill, svg } from "../shared/dom.js";
import { roughMoney } from "../shared/format.js";

const HEIGHT = 300;
const MARGIN = { top: 34, right: 16, bottom: 48, left: 54 };

/** `points` have a `factor` and a `utility`, in order of factor. `truth` is the utility at 1. */
export function utilityPlot(points, truth, words, description) {
  const plot = svg("svg", {
    class: "plot",
    height: HEIGHT,
    role: "img",
    "aria-label": description,
  });
  const holder = el("div", {}, plot);
  new ResizeObserver(() => {
    if (holder.clientWidth) fill(plot, marks(points, truth, words, holder.clientWidth));
  }).observe(holder);
  return holder;
}

function marks(points, truth, { money }, width) {
  const levels = roundLevels(points.map((point) => point.utility));
  const widest = points.at(-1).factor;
  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const x = scale(0, widest, MARGIN.left, right);
  const y = scale(levels[0], levels.at(-1), bottom, MARGIN.top);
  const step = width < 480 ? 1 : 0.5;
  const factors = Array.from({ length: Math.floor(widest / step) + 1 }, (_, index) => index * step);
  const label = (attributes, text) => svg("text", { "text-anchor": "middle", ...attributes }, text);
  return [
    levels.map((level) => [
      svg("line", {
        class: level ? "grid" : "zero",
        x1: x(0),
        x2: right,
        y1: y(level),
        y2: y(level),
      }),
      label({ x: x(0) - 8, y: y(level) + 4, "text-anchor": "end" }, roughMoney(level)),
    ]),
    factors.map((factor) => label({ x: x(factor), y: bottom + 20 }, `${factor}×`)),
    label({ x: x(0.5), y: HEIGHT - 6 }, "← lower"),
    label({ x: x((1 + widest) / 2), y: HEIGHT - 6 }, "higher →"),
    svg("line", { class: "truth", x1: x(1), x2: x(1), y1: MARGIN.top - 12, y2: bottom }),
    svg("polyline", {
      class: "curve",
      points: points.map(({ factor, utility }) => `${x(factor)},${y(utility)}`).join(" "),
    }),
    points.map(({ factor, utility }) =>
      svg("circle", { class: "point", cx: x(factor), cy: y(utility), r: width < 480 ? 2 : 3 }),
    ),
    svg("circle", { class: "peak", cx: x(1), cy: y(truth), r: 7 }),
    label({ class: "callout", x: x(1), y: 14 }, `The truth: ${money(truth)}`),
  ];
}

function scale(low, high, start, end) {
  return (value) => start + ((value - low) / (high - low)) * (end - start);
}

/** Evenly spaced round numbers that take in 0 and all the values. */
function roundLevels(values) {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  if (low === high) return [-1, 0, 1];
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * (1 - 1e-9));
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}
