"""Where bids tie, an LP has many optima. Any of them makes a truthful mechanism."""

from collections.abc import Callable
from dataclasses import dataclass

from decomposition import Indices, Point, Vector
from mechanisms.arrays.packing import Packing


@dataclass(frozen=True, eq=False)
class Face:
    """Optima of one independent part: `x`, and every feasible point that fills the `tight` limits.

    `packing` holds only the market's `bids`. Where `tight` is None, `x` is the one optimum known.
    """

    bids: Indices
    packing: Packing
    x: Vector
    tight: Point | None = None
    is_optimal: Callable[[Vector], bool] = lambda _: True
    """Checks such a point, since `tight` comes from item prices that were rounded."""
