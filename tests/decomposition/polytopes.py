"""Small packing polytopes whose integer points can all be listed."""

from itertools import product

import numpy as np


class Listed:
    def __init__(self, rows, limits):
        corners = np.array(list(product([0, 1], repeat=len(rows[0]))))
        self.points = corners[(corners @ np.transpose(rows) <= limits).all(axis=1)]

    def best(self, weights):
        assert (weights >= 0).all()
        return self.points[(self.points @ weights).argmax()]

    def barely(self, target):
        """The weakest verifier that keeps its promise."""

        def verifier(weights):
            scores = self.points @ weights
            enough = scores >= min(weights @ target, scores.max())
            return self.points[np.where(enough, scores, np.inf).argmin()]

        return verifier

    def holds(self, lottery):
        known = {tuple(np.flatnonzero(point)) for point in self.points}
        return all(tuple(ones) in known for _, ones in lottery)


def random_case(seed):
    """A polytope, and a mixture of its heaviest points, which is often on its hull's boundary."""
    random = np.random.default_rng(seed)
    polytope = Listed(random.integers(0, 3, (4, random.integers(2, 9))), random.integers(2, 5, 4))
    sizes = polytope.points.sum(axis=1)
    heaviest = polytope.points[sizes >= sizes.max() - seed % 2]
    return polytope, random.dirichlet(np.ones(len(heaviest))) @ heaviest
