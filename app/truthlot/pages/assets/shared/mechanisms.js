// What each mechanism is called, and when it is the one to choose.

export const MECHANISMS = new Map([
  [
    "vcg",
    {
      name: "Exact VCG",
      label: "The best allocation (exact VCG)",
      advice:
        "Right for most auctions. The best set of bids wins, and each winner’s price is set by " +
        "its rivals’ bids, so honest bids do best.",
    },
  ],
  [
    "serial-vcg",
    {
      name: "Serial VCG",
      advice:
        "For an auction too hard for exact VCG. Groups of bidders take turns, which keeps most " +
        "of the value, but with small groups the prices are poor.",
    },
  ],
  [
    "held-back",
    {
      name: "Held-back lottery",
      advice:
        "For a large market with many units of each item. It keeps a few units in hand and " +
        "awards nearly all the rest.",
    },
  ],
  [
    "by-size",
    {
      name: "By-size lottery",
      advice:
        "For when the answer must come quickly at any size. Small bundles get the better " +
        "chances, and much may be left over.",
    },
  ],
  [
    "lavi-swamy",
    {
      name: "Lavi–Swamy lottery",
      advice:
        "For when each bidder wants units of one item only. It divides every chance by one " +
        "proven factor, so much may be left over.",
    },
  ],
  [
    "declared",
    {
      name: "Declared lottery",
      advice:
        "For when past auctions show what factor to divide the chances by. It awards far " +
        "more, but truthfulness is only checked afterwards.",
    },
  ],
  [
    "auto",
    {
      name: "Automatic lottery",
      advice: "If you want a lottery and do not know which: the one with the best proven share.",
    },
  ],
]);

export const mechanismName = (mechanism) => MECHANISMS.get(mechanism)?.name ?? mechanism;

/** Whether honesty is best whichever ticket is drawn, and not just on average. */
export const isExact = (mechanism) => mechanism === "vcg" || mechanism === "serial-vcg";

/** Whether a result owes nothing to a ticket. Serial VCG with one group is exact VCG. */
export const isCertain = ({ rules, guarantee }) => isExact(rules.mechanism) && guarantee.alpha <= 1;
