"""The best fractional allocation, and the same without each bidder."""
