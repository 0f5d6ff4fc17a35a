"""The best whole allocation, and the same without each bidder."""
