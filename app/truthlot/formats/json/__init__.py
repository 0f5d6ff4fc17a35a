"""Auctions in JSON."""
