import pytest

from mechanisms.solvers.exact import table
from mechanisms.solvers.exact.search import by_prices, portfolio, team

ONLY = {
    "table": [(table, "STEPS", 10**9)],
    "prices": [(table, "MAX_BIDS", 0), (portfolio, "SPARSE", 2)],
    "cliques": [(table, "MAX_BIDS", 0), (portfolio, "SPARSE", 0), (portfolio, "DENSE", 1e-3)],
    "race": [(table, "MAX_BIDS", 0), (portfolio, "HEAD_START", 1), (portfolio, "TRUSTED", 1)],
}
# Rounds of a node or two on many lanes, with few saved bases and next to no scouting.
HURRIED = [
    (team, "SHORTEST_ROUND", 300),
    (team, "LONGEST_ROUND", 20_000),
    (team, "WORK_PER_LANE", 500),
    (team, "MAX_LANES", 6),
    (by_prices, "MAX_SHELVES", 2),
    (by_prices, "FIRST_DEPTH", 2),
    (portfolio, "SHORTEST_SCOUTING", 1),
    (portfolio, "LONGEST_ROUND", 1),
]


@pytest.fixture
def use(monkeypatch):
    """Steer the choice of method, which small programs would otherwise always make alike."""

    def steer(method, hurried=False):
        for module, name, value in ONLY[method] + HURRIED * hurried:
            monkeypatch.setattr(module, name, value)

    return steer
