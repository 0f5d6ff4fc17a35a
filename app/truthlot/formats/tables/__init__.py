"""What the cells of a sheet mean: tables of bids, and lists of items."""
