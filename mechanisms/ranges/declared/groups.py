"""In a market with many units most bids are whole, and the search can move them in groups.

Whole bids all fit together, so a group of them is as feasible as one bid.
"""

import numpy as np
from scipy import sparse

from decomposition import as_rows
from mechanisms.arrays.packing import Packing
from mechanisms.ranges.declared.face import Face

GROUPS = 128


def in_groups(face: Face) -> tuple[Face, "sparse.csr_array[np.bool_]"]:
    """A face of the fractional bids and the groups, and which bids each of those stands for."""
    packing, x = face.packing, face.x
    whole, fractional = np.flatnonzero(x == 1), np.flatnonzero(x % 1)
    groups = [whole[first::GROUPS] for first in range(GROUPS)]
    members = as_rows([*fractional[:, None], *groups], len(x))
    demand = sparse.csr_array(members.astype(np.int64) @ packing.demand)
    owner = np.append(packing.seat[fractional], packing.seats + np.arange(GROUPS))
    grouped = Packing(demand, owner, packing.supply)
    return Face(np.arange(len(owner)), grouped, np.append(x[fractional], np.ones(GROUPS))), members
