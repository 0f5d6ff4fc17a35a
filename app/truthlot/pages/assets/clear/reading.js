// What a file leaves unsaid: whether bids combine, what its amounts mean, and how it is written.

import { currencyMenu } from "../shared/currencies.js";
import { decimalMenu } from "../shared/files.js";
import { amountIn } from "../shared/numbers.js";
import { disclosure, field, pair, select, textInput } from "../shared/parts.js";
import { languageQuestion } from "../shared/question.js";

/**
 * Returns the `language` question, the `element` with the rest, `read(isFile)` for the query, and
 * `locate(place, message)` for errors. `changed()` is called when the user sets anything.
 */
export function readingOptions(voice, changed) {
  const language = languageQuestion(voice.text("May a bidder win several of its bids?"));
  const controls = {
    reserve: textInput({ inputmode: "decimal", placeholder: "None" }),
    per_unit: select([
      ["", "Work it out"],
      ["true", "For one unit"],
    ]),
    currency: currencyMenu("As in the file"),
    decimal: decimalMenu(),
    encoding: textInput({ placeholder: "Work it out" }),
  };
  const element = disclosure(
    voice.text("Reserve, currency and numbers"),
    pair(
      field(voice.text("Reserve where there is none"), controls.reserve),
      field("Amounts are", controls.per_unit),
      field("Currency", controls.currency),
      field("Decimal mark", controls.decimal),
      field("Encoding", controls.encoding),
    ),
  );
  let answered = false;

  element.addEventListener("input", changed);
  language.element.addEventListener("input", () => {
    answered = true;
    changed();
  });
  language.value = "xor";

  const setting = (name) => controls[name].value.trim() || undefined;
  return {
    language,
    element,
    /** Until the user answers, the question shows what the file says: neither, if it is mixed. */
    adopt(found) {
      if (!answered) language.value = found;
    },
    forgetChoices() {
      answered = false;
      for (const control of Object.values(controls)) control.value = "";
    },
    read: (isFile) => ({
      language: answered ? language.value : undefined,
      reserve: amountIn(controls.reserve, setting("currency")),
      per_unit: setting("per_unit"),
      currency: setting("currency"),
      decimal: setting("decimal"),
      // Pasted text is always sent as UTF-8, whatever it was saved in.
      encoding: isFile ? setting("encoding") : undefined,
    }),
    locate(place, message) {
      if (place === "language") return language.control;
      // Where a setting would settle a doubt, the reader names its flag.
      const name = Object.keys(controls).find(
        (option) => place === option || message.includes(`--${option.replace("_", "-")}`),
      );
      return controls[name];
    },
  };
}
