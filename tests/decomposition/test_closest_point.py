"""The published method, held to the paper's own statements."""

import math

import numpy as np
import pytest

from decomposition import decompose
from decomposition.closest_point import approach, dominate, steps
from decomposition.verifier import CheckedVerifier
from tests.decomposition.polytopes import Listed, random_case


@pytest.mark.parametrize("seed", range(20))
def test_lemma_1_keeps_the_promise_for_negative_weights(seed):
    polytope, target = random_case(seed)
    weights = np.random.default_rng(seed).normal(size=len(target))
    point = CheckedVerifier(polytope.best, target)(weights)
    assert not point[weights < 0].any()
    assert weights @ point == pytest.approx((polytope.points @ weights).max())


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("weak", [False, True])
def test_theorem_1_bounds_every_distance_and_the_iterations(seed, weak):
    polytope, target = random_case(seed)
    n, precision = len(target), 0.05
    verifier = CheckedVerifier(polytope.barely(target) if weak else polytope.best, target)
    mean, before = np.zeros(n), np.linalg.norm(target)
    for taken, step in enumerate(steps(target, verifier, precision), start=1):
        on_segment = np.outer(np.linspace(0, 1, 101), mean - step.point) + step.point
        mean = step.kept * mean + (1 - step.kept) * step.point
        distance = np.linalg.norm(target - mean)
        assert before > precision
        assert distance == pytest.approx(step.distance, abs=1e-12)
        assert distance <= np.linalg.norm(target - on_segment, axis=1).min() + 1e-12
        assert distance**2 <= before**2 * n / (before**2 + n) + 1e-12
        assert distance <= math.sqrt(n / (taken + 1))
        before = distance
    assert before <= precision
    assert verifier.calls <= math.ceil(n / precision**2) - 1


@pytest.mark.parametrize("seed", range(20))
def test_theorem_2_dominates_the_scaled_target(seed):
    polytope, target = random_case(seed)
    epsilon = 0.2
    precision = epsilon / math.sqrt(len(target))
    near = approach(target, CheckedVerifier(polytope.best, target), precision)
    assert np.linalg.norm(near.mean - target) <= precision + 1e-12
    dominating = dominate(near, target, epsilon)
    assert dominating.total <= 1 + 1e-12
    assert (dominating.mean >= target / (1 + epsilon) - 1e-12).all()


def test_epsilon_is_a_tenth_by_default():
    lottery = decompose([0.55, 0.44], Listed([[1, 1]], [1]).best, method="closest-point")
    assert lottery.probabilities.tolist() == [0.5, 0.4]
