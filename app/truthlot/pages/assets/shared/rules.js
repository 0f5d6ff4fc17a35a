// The form in which a seller chooses the rules.

import { numberIn, wholeNumberIn } from "./numbers.js";
import { disclosure, field, hint, pair, select, stack, textInput } from "./parts.js";

const MECHANISMS = {
  auto: [
    "Automatic",
    "Picks the always-truthful lottery with the best proven share for your items and limits.",
  ],
  "by-size": [
    "By size",
    "Smaller bundles get better chances. Always truthful, but much may go unsold.",
  ],
  "held-back": [
    "Held back",
    "Keeps a few units of each item in hand. Always truthful, and sells nearly everything when " +
      "there are many units. Needs a limit on units per bidder.",
  ],
  "lavi-swamy": [
    "Lavi–Swamy",
    "Divides every chance by one proven factor. Always truthful, but much may go unsold.",
  ],
  declared: [
    "Declared α",
    "You announce the factor that divides every chance. It can sell far more, but truthfulness " +
      "is only checked afterwards.",
  ],
  vcg: [
    "Exact VCG",
    "The very best allocation, with no lottery. Always truthful, but a hard auction may run out " +
      "of time.",
  ],
};

export const mechanismName = (mechanism) => MECHANISMS[mechanism]?.[0] ?? mechanism;

/**
 * With `overFile`, a blank control leaves the rule to the file. `extra` joins the rarer rules.
 * Returns the `element`, `read()` for the rules that were set, and `locate(place)` for errors.
 */
export function rulesForm({ overFile = false, extra } = {}) {
  const choice = (options) => select(overFile ? [["", "As in the file"], ...options] : options);
  const blank = (otherwise) => (overFile ? "As in the file" : otherwise);
  const controls = {
    mechanism: choice(Object.entries(MECHANISMS).map(([value, [label]]) => [value, label])),
    alpha: textInput({ inputmode: "decimal" }),
    max_bundle: textInput({ inputmode: "numeric", placeholder: blank("No limit") }),
    max_kinds: textInput({ inputmode: "numeric", placeholder: blank("No limit") }),
    decomposition: choice([
      ["corrective", "Corrective"],
      ["closest-point", "Closest point"],
    ]),
    epsilon: textInput({ inputmode: "decimal", placeholder: blank("Default") }),
    pricing: choice([
      ["all", "Every chance"],
      ["winners", "Winners only"],
    ]),
    solver: choice([
      ["highs", "HiGHS"],
      ["pulp", "PuLP"],
    ]),
  };
  const explanation = hint();
  const alphaField = field("Declared α", controls.alpha, {
    help: "1 or more. With 1.5, two thirds of the value is kept on average, if a lottery is found.",
  });

  function explain() {
    explanation.textContent =
      MECHANISMS[controls.mechanism.value]?.[1] ??
      "A file with no rules gets the automatic choice, which is always truthful.";
    alphaField.hidden = controls.mechanism.value !== "declared";
  }
  controls.mechanism.addEventListener("change", explain);
  explain();

  return {
    element: stack(
      field("Mechanism", controls.mechanism, { help: explanation }),
      alphaField,
      pair(
        field("Most units per bidder", controls.max_bundle),
        field("Most kinds per bidder", controls.max_kinds),
      ),
      hint(
        "Tight limits let more be sold. The guarantee holds only if the items and rules are " +
          "fixed before any bid is seen.",
      ),
      disclosure(
        "More rules",
        pair(
          field("Lottery method", controls.decomposition),
          field("Slack ε", controls.epsilon),
          field("Prices for", controls.pricing),
          field("Solver", controls.solver),
        ),
        extra,
      ),
    ),
    read: () => ({
      mechanism: controls.mechanism.value || undefined,
      alpha: alphaField.hidden ? undefined : numberIn(controls.alpha),
      max_bundle: wholeNumberIn(controls.max_bundle),
      max_kinds: wholeNumberIn(controls.max_kinds),
      decomposition: controls.decomposition.value || undefined,
      epsilon: numberIn(controls.epsilon),
      pricing: controls.pricing.value || undefined,
      solver: controls.solver.value || undefined,
    }),
    locate(place) {
      const rule = place.replace(/^rules\./, "");
      if (rule === "alpha" && alphaField.hidden) return controls.mechanism;
      return Object.hasOwn(controls, rule) ? controls[rule] : null;
    },
  };
}
