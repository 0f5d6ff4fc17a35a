"""The steps from an auction to its result. `clearing.py` puts them in order."""
