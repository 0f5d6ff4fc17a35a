"""The routes. Their docstrings are what /docs shows."""
