"""How a program falls into parts that are solved apart."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from decomposition import Indices, Point
from mechanisms.arrays.packing import Packing
from mechanisms.solvers.program import Program
from mechanisms.solvers.separate_lots import SeparateLots


def independent_parts(
    program: Program, *, lots_together: bool = False
) -> Iterator[tuple[Indices, Program]]:
    """Split the bids into groups that compete only among themselves, each with its own items.

    Every part gets its own unit of cost, so a huge bid cannot blur the rest of the market. A
    bidder's separate bids may lie in several parts. `lots_together` makes one `SeparateLots` of
    all the parts that need no solver.
    """
    packing = program.packing
    if not len(packing):
        return
    choice = packing.as_xor().seat
    scarce = _scarce_items(packing, choice)
    demand, supply = packing.demand[:, scarce], packing.supply[scarce]
    item_label, bid_label = _labels(packing, demand, choice)

    bids, items = np.argsort(bid_label, kind="stable"), np.argsort(item_label, kind="stable")
    if lots_together and (plain := _on_a_plain_lot(packing, demand, choice, bid_label)).any():
        lots, bids = bids[plain[bids]], bids[~plain[bids]]
        items = items[np.isin(item_label[items], bid_label[bids])]
        yield (
            lots,
            SeparateLots.of(demand[lots], packing.owner[lots], supply, program.weights[lots]),
        )
    demand, supply = demand[bids][:, items], supply[items]
    demand.sort_indices()
    labels, starts = np.unique(bid_label[bids], return_index=True)
    item_starts = np.append(np.searchsorted(item_label[items], labels), len(items))
    for rows, columns in zip(pairwise([*starts, len(bids)]), pairwise(item_starts), strict=True):
        members, own = bids[slice(*rows)], slice(*columns)
        part = packing.part(members, demand[slice(*rows), own], supply[own])
        yield members, Program(part, program.weights[members], program.whole)


def _scarce_items(packing: Packing, choice: Indices) -> Indices:
    """The items that could run out if each choice took the most that any of its bids asks for.

    A choice is a set of bids of which at most one wins.
    """
    entries = packing.demand.tocoo()
    kinds = len(packing.supply)
    pairs, pair = np.unique(choice[entries.row] * kinds + entries.col, return_inverse=True)
    most = np.zeros(len(pairs), np.int64)
    np.maximum.at(most, pair, entries.data)
    wanted = np.zeros(kinds, np.int64)
    np.add.at(wanted, pairs % kinds, most)
    return np.flatnonzero(wanted > packing.supply)


def _labels(
    packing: Packing, demand: "sparse.csr_array[np.int64]", choice: Indices
) -> tuple[Indices, Indices]:
    """The part of each scarce item, and of each bid."""
    items, entries = demand.shape[1], demand.tocoo()
    nodes = items + int(choice[-1]) + 1
    limited = packing.kinds.applies if packing.kinds else np.zeros(len(packing), np.bool_)
    node = items + np.where(limited, choice[np.searchsorted(packing.seat, packing.seat)], choice)
    links = sparse.csr_array(
        (np.ones(entries.nnz), (entries.col, node[entries.row])), shape=(nodes, nodes)
    )
    count, label = connected_components(links, directed=False)
    item_label, bid_label = label[:items].astype(np.intp), label[node]
    # Bidders who compete with nobody are solved together, as one part without items.
    return item_label, np.where(limited | np.isin(bid_label, item_label), bid_label, count)


def _on_a_plain_lot(
    packing: Packing, demand: "sparse.csr_array[np.int64]", choice: Indices, part: Indices
) -> Point:
    """Whether each bid of its part stands alone, and asks for one unit of one scarce item."""
    plain = (demand.sum(axis=1) == 1) & (np.bincount(choice)[choice] == 1)
    if packing.kinds:
        plain &= ~packing.kinds.applies
    return ~np.isin(part, part[~plain])
