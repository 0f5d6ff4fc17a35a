"""Tools that help a seller choose a mechanism, and a bidder believe in it."""
