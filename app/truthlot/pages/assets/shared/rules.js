// The form in which a seller chooses the rules.

import { el } from "./dom.js";
import { isExact, MECHANISMS, mechanismName } from "./mechanisms.js";
import { numberIn, wholeNumberIn } from "./numbers.js";
import { disclosure, field, hint, pair, select, textInput } from "./parts.js";
import { question } from "./question.js";

const PRESELECTED = {
  direction: "sell",
  mechanism: "vcg",
  order: "drawn",
  decomposition: "corrective",
  pricing: "all",
  solver: "highs",
};
const FALLBACKS = ["serial-vcg", "by-size", "held-back", "lavi-swamy"];
const NUMBERS = {
  alpha: numberIn,
  epsilon: numberIn,
  group_size: wholeNumberIn,
  max_bundle: wholeNumberIn,
  max_kinds: wholeNumberIn,
};

/**
 * `voice` is the form's changing words, and `extra` joins the rarer rules. Returns the `direction`
 * question and the `element` with the rest, `read()` for the rules, `locate(place)` for errors, and
 * `adopt(rules)` to show a file's own rules wherever the user has chosen nothing.
 */
export function rulesForm(voice, { preselected, extra }) {
  const controls = { direction: directionQuestion(), mechanism: mechanismQuestion(voice) };
  const fields = {};
  for (const [rule, [label, control, help]] of Object.entries(settings(voice))) {
    controls[rule] = control;
    fields[rule] = field(label, control, { help });
  }
  const chosen = new Set();

  function showWhatApplies() {
    const mechanism = controls.mechanism.value;
    fields.alpha.hidden = mechanism !== "declared";
    fields.fallback.hidden = !isExact(mechanism) && mechanism !== "declared";
    controls.fallback.querySelector('[value="serial-vcg"]').disabled = mechanism === "serial-vcg";
    if (controls.fallback.value === mechanism) controls.fallback.value = "";
    const fallback = fields.fallback.hidden ? "" : controls.fallback.value;
    fields.group_size.hidden = mechanism !== "serial-vcg" && fallback !== "serial-vcg";
    if (preselected?.group_size && !chosen.has("group_size")) {
      // That size is for the fallback. As the first mechanism, serial VCG keeps its default.
      controls.group_size.value = mechanism === "serial-vcg" ? "" : String(preselected.group_size);
    }
    fields.decomposition.hidden = fields.epsilon.hidden = isExact(mechanism);
    voice.turn(controls.direction.value);
  }

  function adopt(rules) {
    const shown = { ...PRESELECTED, ...preselected, ...rules };
    for (const [rule, control] of Object.entries(controls)) {
      if (!chosen.has(rule)) control.value = String(shown[rule] ?? "");
    }
    showWhatApplies();
  }

  for (const [rule, control] of Object.entries(controls)) {
    (control.element ?? control).addEventListener("input", () => {
      chosen.add(rule);
      showWhatApplies();
    });
  }
  adopt({});

  const valueOf = (rule) =>
    NUMBERS[rule]?.(controls[rule]) ?? (controls[rule].value.trim() || undefined);
  return {
    direction: controls.direction,
    element: el(
      "div",
      { class: "stack" },
      controls.mechanism.element,
      fields.alpha,
      // A fallback changes the guarantee, so one that is preselected is not folded away.
      preselected?.fallback && fields.fallback,
      disclosure(
        "More rules",
        !preselected?.fallback && fields.fallback,
        fields.group_size,
        fields.order,
        pair(fields.max_bundle, fields.max_kinds),
        pair(fields.decomposition, fields.epsilon, fields.pricing, fields.solver),
        extra,
      ),
      hint(voice.text("Honest bids do best only if the rules are fixed before any bid is seen.")),
    ),
    adopt,
    isChosen: (rule) => chosen.has(rule),
    forgetChoices: () => chosen.clear(),
    read: () =>
      Object.fromEntries(
        Object.keys(controls)
          .filter((rule) => !fields[rule]?.hidden)
          .map((rule) => [rule, valueOf(rule)]),
      ),
    locate(place) {
      const rule = place.replace(/^rules\./, "");
      if (!Object.hasOwn(controls, rule)) return null;
      return fields[rule]?.hidden
        ? controls.mechanism.control
        : (controls[rule].control ?? controls[rule]);
    },
  };
}

function directionQuestion() {
  return question(
    "Are you selling or buying?",
    [
      ["sell", "Selling", "High bids win."],
      ["buy", "Buying", "Low quotes win."],
    ],
    { beside: true },
  );
}

function mechanismQuestion(voice) {
  const [first, ...others] = [...MECHANISMS].map(([value, { name, label, advice }]) => [
    value,
    label ?? name,
    voice.text(advice),
  ]);
  return question("How are the winners chosen?", [first], {
    more: { summary: "Other mechanisms", answers: others },
  });
}

/** For each rule that is no question: its label, its control and perhaps its help. */
function settings(voice) {
  const whole = (placeholder) => textInput({ inputmode: "numeric", placeholder });
  return {
    alpha: [
      "Declared α",
      textInput({ inputmode: "decimal" }),
      "1 or more. With 1.5, two thirds of the value is kept on average, if a lottery is found.",
    ],
    fallback: [
      "Fallback, if that cannot finish",
      select([
        ["", "Stop with no result"],
        ...FALLBACKS.map((value) => [value, mechanismName(value)]),
      ]),
      voice.text("Serial VCG is quicker only when the bidders do not all fit in one group."),
    ],
    group_size: [
      voice.text("Bidders in a group"),
      whole("64"),
      "For serial VCG. Larger groups compete harder and take longer. One group is exact VCG.",
    ],
    order: [
      "Ties and groups are settled",
      select([
        ["drawn", "By a draw"],
        ["ids", "In a fixed order"],
      ]),
    ],
    max_bundle: [voice.text("Most units per bidder"), whole("No limit")],
    max_kinds: [voice.text("Most kinds per bidder"), whole("No limit")],
    decomposition: [
      "Lottery method",
      select([
        ["corrective", "Corrective"],
        ["closest-point", "Closest point"],
      ]),
    ],
    epsilon: ["Slack ε", textInput({ inputmode: "decimal", placeholder: "Default" })],
    pricing: [
      "Prices for",
      select([
        ["all", "Every chance"],
        ["winners", "Winners only"],
      ]),
    ],
    solver: [
      "Solver",
      select([
        ["highs", "HiGHS"],
        ["pulp", "PuLP"],
      ]),
    ],
  };
}
