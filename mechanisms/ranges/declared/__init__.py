"""The `declared` range, and its search for a lottery at a smaller scale than any theorem gives."""
