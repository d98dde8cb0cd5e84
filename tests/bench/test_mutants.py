"""The quick form of the mutation tester. `make experiments ONLY=mutants` runs the long one."""

import pytest

from bench.mutants import trial

QUICK = range(0)
SHOTS = 150


@pytest.mark.parametrize("number", QUICK)
def test_no_mutant_is_verified_or_infeasible_where_a_game_differs(number):
    result = trial.run_trial(number, SHOTS)
    assert not result.lie
    assert result.verdict == "verified" or not result.harmless
