"""Heuristics that look for a lottery at a smaller scale than any theorem promises."""
