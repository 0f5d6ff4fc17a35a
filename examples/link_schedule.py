"""A decomposition that is not an auction: time-sharing radio links.

A mast can use one link at a time, so the links that are on together form a matching. Given the
share of time that each link needs, the lottery is a schedule that gives every link exactly that.
"""

import numpy as np

from decomposition import TICKETS, decompose

LINKS = ["AB", "BC", "CA", "CD", "DE", "EA"]
# Each mast is busy for at most all of the time, so this is a point of the LP polytope.
LOAD = np.array([0.4, 0.5, 0.2, 0.3, 0.6, 0.4])
# Taking the heaviest links first reaches at least half of the LP's optimum, for any weights.
GAP = 2


def heaviest_first(weights: np.ndarray) -> np.ndarray:
    chosen = np.zeros(len(LINKS), dtype=bool)
    busy: set[str] = set()
    for link in np.argsort(-weights):
        if busy.isdisjoint(LINKS[link]):
            chosen[link] = True
            busy.update(LINKS[link])
    return chosen


schedule = decompose(LOAD / GAP, heaviest_first)
for tickets, links in schedule:
    print(f"{tickets / TICKETS:4.0%}  {' '.join(LINKS[link] for link in links) or 'idle'}")
print("share of time:", schedule.probabilities.tolist())
