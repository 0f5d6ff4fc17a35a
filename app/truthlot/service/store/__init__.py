"""The record of auctions, bids, jobs and results. Functions run in their caller's transaction."""
