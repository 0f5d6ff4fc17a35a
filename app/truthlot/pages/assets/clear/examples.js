// The examples on offer, and the files of examples/ that make up each.
// A spreadsheet holds no rules, so its example fills in the limit on bundles.

export const EXAMPLES = [
  {
    label: "Two items",
    bids: "two-items.json",
    note: "Two bidders want one item each, and a third wants both.",
  },
  {
    label: "Cloud capacity",
    bids: "capacity.json",
    note: "Hundreds of tenants want compute in two regions. With many units, little value is lost.",
  },
  {
    label: "Spectrum",
    bids: "spectrum.json",
    note: "Operators want licences for neighbouring regions. The seller has declared an α.",
  },
  {
    label: "Freight",
    bids: "freight.json",
    note: "Shippers need a slot on every lane of a route.",
  },
  {
    label: "Workshop",
    bids: "workshop.json",
    note: "Each job needs hours on one machine, and any of a few would do.",
  },
  {
    label: "Radio spots",
    bids: "bids.csv",
    items: "items.csv",
    maxBundle: 4,
    note: "A spreadsheet of bids for advertising spots, and a second of supplies and reserves.",
  },
];
