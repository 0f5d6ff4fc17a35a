"""Finding the best point in a range, with and without each bidder."""
