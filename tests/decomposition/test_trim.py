"""Algorithm 2, against a line-by-line transcription from the paper."""

from collections import Counter

import numpy as np
import pytest

from decomposition import TICKETS, DecompositionError
from decomposition.combination import Combination
from decomposition.trimming import trim

UNIT = 1000


def algorithm_2(line, target):
    """`line` lists [weight, point]. The point picked is always the last that holds k."""
    iterations = 0
    for k, wanted in enumerate(target):
        while (excess := sum(weight for weight, point in line if k in point) - wanted) > 0:
            at = max(place for place, (_, point) in enumerate(line) if k in point)
            weight, point = line[at]
            moved = min(weight, excess)
            parts = [(weight - moved, point), (moved, point - {k})]
            line[at : at + 1] = [part for part in parts if part[0]]
            iterations += 1
    return line, iterations


@pytest.mark.parametrize("seed", range(30))
def test_it_is_algorithm_2_and_keeps_the_bound_of_theorem_3(seed):
    random = np.random.default_rng(seed)
    n, count = random.integers(1, 10, 2)
    points = [np.flatnonzero(random.random(n) < 0.6) for _ in range(count)]
    weights = random.multinomial(UNIT, np.full(count, 1 / count))
    combination = Combination.of(points, weights / UNIT, n)
    target = np.floor(combination.mean * UNIT * random.random(n))

    line = [(weight, frozenset(point)) for weight, point in zip(weights, points, strict=True)]
    line, iterations = algorithm_2(line, target)
    expected = Counter()
    for weight, point in line:
        expected[point] += weight * TICKETS // UNIT

    lottery = trim(combination, target / UNIT)
    assert {frozenset(ones): tickets for tickets, ones in lottery} == expected
    assert iterations <= count * n + (n * n + n) / 2
    assert len(lottery) <= count + n


def test_a_combination_that_falls_short_is_an_error():
    with pytest.raises(DecompositionError, match=r"coordinate 1 has the probability 0\.5"):
        trim(Combination.of([np.array([0, 1])], [0.5], 2), np.array([0.5, 0.500000002]))
