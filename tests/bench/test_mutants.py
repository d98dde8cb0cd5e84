"""The quick form of the mutation tester. `make experiments ONLY=mutants` runs the long one."""

import pytest

from bench.mutants import edits, trial
from bench.mutants.subjects import PROBLEMS
from gadgets.netlist import recognise

QUICK = (1, 4, 11, 17, 22, 24, 25, 26, 28, 32, 37, 54, 61, 62, 67, 69)
SHOTS = 250
WITH_TNT = 34  # a crate beside a pig of an unsatisfiable level


@pytest.mark.parametrize("number", QUICK)
def test_no_mutant_is_verified_or_infeasible_where_a_game_differs(number):
    result = trial.run_trial(number, SHOTS)
    assert not result.lie
    assert result.verdict == "verified" or not result.harmless


def test_the_quick_mutants_cover_every_variant_and_every_edit_but_the_slowest():
    mutants = [trial.mutant(number) for number in QUICK]
    assert {stock.variant for stock, *_ in mutants} == {variant for variant, *_ in PROBLEMS}
    assert {edit for _, _, used, _ in mutants for edit in used} >= {*edits.HARMFUL, *edits.HARMLESS} - {
        edits.constants
    }


def test_the_tester_catches_a_verifier_that_does_not_look_for_other_bodies(monkeypatch):
    honest = trial.run_trial(WITH_TNT, SHOTS)
    assert honest.game and not honest.lie
    monkeypatch.setattr(recognise, "check_isolation", lambda *_: ())
    monkeypatch.setattr(recognise, "_check_constants", lambda _: None)
    assert trial.run_trial(WITH_TNT, SHOTS).lie
