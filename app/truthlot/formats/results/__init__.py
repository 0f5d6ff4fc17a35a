"""The result of a clearing, as a file."""
