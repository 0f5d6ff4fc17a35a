// The roles that a user may give a column. The reader finds others, such as a status, by itself.

export const ROLES = new Map([
  ["bidder", "Bidder"],
  ["bundle", "Items"],
  ["lot", "One item"],
  ["value", "Bid"],
  ["quantity", "Quantity"],
  ["max_wins", "Most wins"],
  ["ignore", "Ignore"],
]);

/** What all the columns that have no role of their own may be. */
export const ROLES_OF_THE_REST = new Map([
  ["ignore", "Ignored"],
  ["value", "The bids for one item"],
  ["bidder", "The bids of one bidder"],
]);
