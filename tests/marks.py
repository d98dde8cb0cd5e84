"""For a test of which only some cases are slow."""

import pytest


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def slow_except(cases, *quick):
    """The cases of a test with one parameter."""
    assert set(quick) <= set(cases)
    return [case if case in quick else slow(case) for case in cases]
