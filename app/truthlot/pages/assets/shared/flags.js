// The service's messages name flags, where the pages have controls.

import { count, sentence } from "./format.js";
import { ROLES, ROLES_OF_THE_REST } from "./roles.js";

// A heading is quoted as a shell would need it.
const COLUMN = /--column (?:(\w+)=([^\s']*[^\s'.,;)])|'(\w+)=([^']*(?:'"'"'[^']*)*)')/g;

const CONTROLS = [
  [/ \(over HTTP, [^)]*\)/g, ""],
  [/(?:pass )?--decimal (point|comma)/g, "choose the decimal $1"],
  [/: --encoding \w+/g, " under “Encoding”"],
  [/pass --items FILE/g, "choose a file of items"],
  [/(?:with|in) --items/g, "in a file of items"],
  [/(?:use )?--direction buy/g, "answer “Buying”"],
  [/(?:use )?--direction sell/g, "answer “Selling”"],
  [/use --language or/g, "answer “Yes” under “The rules”"],
  [/--language or/g, "the answer “Yes”"],
  [/--language xor/g, "the answer “No”"],
  [/--per-unit/g, "“Amounts are: For one unit”"],
  [/give it a reserve above 0, the most that the buyer pays/g, "give the most that you would pay"],
  [/in a list of items, or for all lots with/g, "in a file of items or under"],
  [/--reserve(?: AMOUNT)?/g, "“Ceiling, if an item has none”"],
  [/with a flag/g, "with its menu"],
  [/--column\b/g, "a column’s menu"],
];

/** `say` gives the menus' names the words of the auction. */
export function withoutFlags(message, say = (text) => text) {
  const menus = message.replace(COLUMN, (_, ...groups) => {
    const [role, heading] = groups[0] ? groups : groups.slice(2);
    if (heading === "*") return `“Every other column is: ${say(ROLES_OF_THE_REST.get(role))}”`;
    const column = heading === "HEADING" ? "its column" : `“${heading.replaceAll(`'"'"'`, "'")}”`;
    return `“${say(ROLES.get(role) ?? role)}” for ${column}`;
  });
  return CONTROLS.reduce((text, [flag, control]) => text.replace(flag, control), menus);
}

/** Of the errors that one setting puts right, the first speaks for the rest. */
export function oncePerSetting(errors) {
  const settingOf = ({ message }) => message.match(/--(?:decimal|reserve)\b/)?.[0];
  return errors.flatMap((error) => {
    const setting = settingOf(error);
    const alike = setting ? errors.filter((other) => settingOf(other) === setting) : [error];
    if (alike[0] !== error) return [];
    const rest = alike.length > 1 ? ` (and ${count(alike.length - 1)} more like it)` : "";
    return [{ ...error, message: error.message + rest }];
  });
}

/** The service's warnings, as the sentences of a page. */
export const plainWarnings = (warnings, { say }) =>
  warnings.map((warning) => sentence(withoutFlags(warning, say)));
