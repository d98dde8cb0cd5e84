import math
import operator
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from formal.checkers.reachability.intervals import Interval, direction


def drawn(rng, least=-1e3):
    low, high = sorted(rng.uniform(least, 1e3) * 10 ** rng.randint(-9, 0) for _ in range(2))
    return (low, low) if rng.random() < 0.5 else (low, high)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_a_result_holds_the_exact_one_which_plain_rounding_misses(operation):
    rng, missed = random.Random(0), 0
    for _ in range(500):
        a, b = drawn(rng), drawn(rng, 1.0 if operation is operator.truediv else -1e3)
        result = operation(Interval(*a), Interval(*b))
        exact = [operation(Fraction(x), Fraction(y)) for x in a for y in b]
        assert Fraction(float(result.lo)) <= min(exact) <= max(exact) <= Fraction(float(result.hi))
        assert float(result.width) <= float(max(exact) - min(exact)) + 1e-14 * float(result.magnitude)
        missed += Fraction(max(operation(x, y) for x in a for y in b)) < max(exact)
    assert missed > 50


@pytest.mark.parametrize("name", ["sin", "cos", "exp", "sqrt"])
def test_a_function_of_the_maths_library_is_enclosed(name):
    values = np.random.default_rng(0).uniform(0, 1.5, 200)
    result = Interval(values).sqrt() if name == "sqrt" else Interval(values).through(getattr(np, name))
    with mpmath.workdps(40):
        assert all(
            low <= getattr(mpmath, name)(x) <= high
            for x, low, high in zip(values, result.lo, result.hi, strict=True)
        )


def test_an_exact_zero_stays_one():
    zero = Interval(0.0) * Interval(-3.0, 2.0) + (Interval(0.1) - 0.1)
    assert (zero.lo, zero.hi) == (0, 0)


def test_the_directions_of_a_box_are_joined_across_the_half_turn_and_whole_around_the_origin():
    left = direction(Interval(-2.0, -1.0), Interval(-1.0, 1.0))
    assert (left.lo, left.hi) == pytest.approx((0.75 * math.pi, 1.25 * math.pi))
    assert direction(Interval(-1.0, 1.0), Interval(0.0, 1.0)).width >= math.tau
