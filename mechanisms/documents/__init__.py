"""What goes in and what comes out: the terms, the bids and the result."""
