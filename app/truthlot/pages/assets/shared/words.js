// The words and the money of one auction. A tender is spoken of in a buyer's words.

import { capitalized, counted, money } from "./format.js";

const BUYING = new Map([
  ["an auction", "a tender"],
  ["auction", "tender"],
  ["bid", "quote"],
  ["bids", "quotes"],
  ["bidder", "supplier"],
  ["bidders", "suppliers"],
  ["bidding", "quoting"],
  ["reserve", "ceiling"],
  ["revenue", "amount paid"],
  ["seller", "buyer"],
  ["true values", "true costs"],
  ["welfare", "saving"],
]);
const SALE_WORD = new RegExp(`\\b(${[...BUYING.keys()].join("|")})\\b`, "gi");

function forBuyer(text) {
  return text.replace(SALE_WORD, (word) => {
    const other = BUYING.get(word.toLowerCase());
    return word === word.toLowerCase() ? other : capitalized(other);
  });
}

/**
 * `say(text)` turns a sale's words into a tender's. It is for the page's own sentences, and never
 * for what a user wrote. Where more than a word differs, `either(sale, tender)` picks.
 */
export function wordsOf({ rules: { direction } = {}, currency } = {}) {
  const buying = direction === "buy";
  const say = (text) => (buying ? forBuyer(text) : text);
  return {
    buying,
    currency,
    say,
    either: (sale, tender) => (buying ? tender : sale),
    counted: (number, thing) => say(counted(number, thing)),
    money: (amount, cents) => money(amount, currency, cents),
  };
}

/** The words of a form, which change as it is filled in. `text(phrase)` is a node that follows. */
export function changingWords() {
  const followers = [];
  let words = wordsOf();

  function follow(update) {
    followers.push(update);
    update(words);
  }
  return {
    now: () => words,
    follow,
    turn(direction) {
      words = wordsOf({ rules: { direction } });
      for (const update of followers) update(words);
    },
    text(sale, tender) {
      const node = new Text();
      follow(({ say, either }) => {
        node.data = either(sale, tender ?? say(sale));
      });
      return node;
    },
  };
}
