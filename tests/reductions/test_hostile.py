import functools
import json
import random
import re
from unittest import mock

import pytest
from msgspec.structs import replace

from birdsim.ballistics.aim import landing
from birdsim.errors import NEVER, OutOfTime
from birdsim.level import Level, Shot, Slingshot
from birdsim.physics.replay import replay
from birdsim.physics.trials import TrialResult
from formal.cnf import Formula
from reductions import options
from reductions import verify as verify_module
from reductions.certificate import CERTIFICATE
from reductions.hostile.clause_referee import ClauseReferee
from reductions.hostile.launches import aimed
from reductions.hostile.position import Outcome, Position
from reductions.hostile.sweep import Sweep
from reductions.probing.prober import Prober
from slingproof import check, solve, verify, write_report
from slingproof.batch import executor
from slingproof.cli.results.proofs import of_verification
from tests.marks import slow
from tests.reductions import cheats
from tests.reductions.cheats import FORMULA, LEVEL


@pytest.fixture(autouse=True)
def hostile_effort():
    """The search as users get it."""


@functools.cache
def honest():
    with mock.patch.object(options, "PROVED", options.UNACCOUNTED._replace(most_shots=60)):
        return verify(FORMULA, LEVEL, samples=1)


@functools.cache
def found(plant, kind, cheat=True):
    """A quick search samples, so it may take a few seeds to hit a narrow opening."""
    for seed in range(6):
        result = verify(FORMULA, plant(), samples=1, seed=seed)
        for trick in result.hostile.tricks:
            if (trick.kind, trick.cheat, trick.won) == (kind, cheat, cheat):
                return result, trick
    pytest.fail(f"no {kind} was found")


def test_our_level_withstands_the_search_and_the_coverage_is_reported():
    result = honest()
    coverage = result.hostile.coverage
    assert (result.verdict, result.hostile.cheats, coverage.wins) == ("verified", (), 0)
    assert (coverage.entrances_set, len(coverage.shots_by_bird)) == (4, 2)
    assert coverage.boundaries >= coverage.boundaries_refined > 0
    assert {int(angle // 90) for angle, _, _ in result.hostile.first_birds} == {-1, 0, 1, 2}
    output = of_verification(result, None)
    assert output.keys["hostile"]["shots"] == coverage.shots > 40
    assert any(f"{coverage.shots} hostile shots" in line for line in output.lines)


@pytest.mark.parametrize(
    ("plant", "kind"),
    [
        (cheats.open_pit, "pig"),
        slow(cheats.back_door, "tunnel"),
        slow(cheats.mast_behind, "knock-out"),
        slow(cheats.mast_ahead, "both-values"),
        slow(cheats.high_slot, "undo"),
    ],
)
def test_a_planted_cheat_is_found_with_shots_that_win_the_unsatisfiable_level(plant, kind):
    result, trick = found(plant, kind)
    assert (result.verdict, result.findings[-1].step) == ("refuted", "hostile")
    assert replay(result.level, result.shots).verdict == "won"
    assert replay(result.level, trick.shots).verdict == "won"
    assert replay(result.level, result.counterexample.shots).verdict == "won"
    assert check(result.certificate, result.level).verdict == "valid"


@pytest.mark.slow
def test_a_blocked_entrance_is_reported_but_refutes_nothing():
    result, trick = found(cheats.tough_glass, "blocked", cheat=False)
    assert (result.verdict, trick.cheat) == ("unknown", False)
    assert replay(result.level, trick.shots[-1:]).pigs_left < replay(result.level, trick.shots).pigs_left


@pytest.mark.parametrize("seed", [0, slow(9)])
def test_a_hard_shot_is_not_overlooked_behind_a_cap_that_breaks(seed):
    level = cheats.capped_rams()
    result = verify(Formula(1, [[]]), level, samples=1, seed=seed)
    assert (result.findings[-1].step, bool(result.findings[-1].holds)) == ("hostile", False)
    solution = solve(level, seed=seed)
    assert solution.verdict == "unknown" or replay(level, solution.shots).verdict == "won"


@pytest.mark.parametrize(
    ("entrances", "lost", "at_rest", "calls"),
    [
        ((0, 2), set(), True, [("two-variables", set())]),
        ((0, 1), set(), True, [("both-values", {"clause2-pig"})]),
        ((0,), {"clause1-pig"}, True, [("dud", set())]),
        ((0,), set(), False, [("restless", set())]),
        ((1,), set(), True, []),
    ],
)
def test_the_referee_calls_only_a_gain_a_cheat(entrances, lost, at_rest, calls):
    """One bird is credited with what several probes did."""
    with executor(1, None) as run:
        prober = Prober(LEVEL, run, NEVER)
        observation = prober.observe()
    probes = [observation.entrances[index] for index in entrances]
    killed = frozenset(pig for probe in probes for pig in probe.kills) - lost
    moved = killed.union(*(probe.moves for probe in probes))
    result = TrialResult((killed,), moved, at_rest, prober.ends[probes[0].shot])
    position = ClauseReferee(prober, observation).after(Position(prober.start), Shot(180, 9), result)
    assert [(call.kind, call.pigs) for call in position.calls] == calls


def test_solve_takes_a_win_that_only_hostile_play_finds():
    level = cheats.back_door()
    assert replay(level, solve(level).shots).verdict == "won"


def test_a_certificate_with_its_cheat_left_out_is_invalid():
    certificate = found(cheats.back_door, "tunnel")[0].certificate
    play = certificate.evidence.hostile
    hidden = replace(
        certificate,
        evidence=replace(certificate.evidence, hostile=replace(play, tricks=(), win=None, wins=())),
    )
    assert check(hidden).verdict == "invalid"


def test_a_cheat_that_is_invented_is_invalid():
    certificate = honest().certificate
    assert CERTIFICATE.convert(CERTIFICATE.parse(CERTIFICATE.text(certificate), ""), "") == certificate
    invented = replace(certificate.evidence.hostile, win=(Shot(0, 1),))
    forged = replace(certificate.having(hostile=invented), verdict="refuted", satisfiable=None)
    assert (check(forged).verdict, check(forged, LEVEL).verdict) == ("valid", "invalid")


def test_a_time_out_in_the_search_is_unknown(monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr(verify_module, "hostile_play", late)
    result = verify(FORMULA, LEVEL, samples=1)
    assert (result.verdict, result.findings[-1].step, result.hostile) == ("unknown", "hostile", None)


def test_thorough_takes_the_deep_effort_and_never_more_birds_than_the_level_has(monkeypatch):
    monkeypatch.setattr(options, "DEEP", options.DEEP._replace(most_shots=60))
    monkeypatch.setattr(options, "THOROUGH", 1)
    play = verify(Formula(1, [[1]]), thorough=True, samples=1).hostile
    assert (play.thorough, play.coverage.halvings) == (True, options.DEEP.halvings)
    assert len(play.coverage.shots_by_bird) == 1


@pytest.mark.parametrize("changes", [{"gravity": 0.0}, {"slingshot": Slingshot(0, 1, 0)}, {"ground": None}])
def test_a_degenerate_launch_space_is_searched(changes):
    result = verify(Formula(0, []), Level(bodies=[], **changes), samples=1)
    assert (result.verdict, result.hostile.coverage.shots > 0) == ("verified", True)


def test_bisection_finds_a_sliver_between_two_outcomes():
    def zone(shot):
        return "gone" if shot.angle < 40 else "tunnel" if shot.angle < 40.01 else "well"

    seeds = [Shot(angle, speed) for angle in (-30, 25, 77, 130) for speed in (1, 10)]
    sweep = Sweep(Position(None), [seeds], 16, 16, random.Random(0))
    while shots := sweep.next_shots():
        for shot in shots:
            sweep.record(
                Position(None, (shot,), (Outcome(frozenset(), frozenset(), zone(shot), None, True),))
            )
    assert {outcome.zone for outcome in sweep.outcomes} == {"gone", "tunnel", "well"}


@pytest.mark.parametrize("x", [-30, 25])
def test_aimed_shots_come_down_on_their_target_on_both_arcs(x):
    level, rng = Level(bodies=[], slingshot=Slingshot(0, 9, 40)), random.Random(0)
    shots = [aimed(level, (x, 0, x, 0), rng) for _ in range(20)]
    assert [landing(level.slingshot, level.gravity, shot, 0) for shot in shots] == pytest.approx([x] * 20)
    assert {abs(shot.angle - 90) < 45 for shot in shots} == {True, False}


def test_the_report_shows_the_coverage_and_the_cheat(tmp_path):
    result, _ = found(cheats.back_door, "tunnel")
    page = write_report(result, tmp_path).read_text(encoding="utf-8")
    assert re.search(r"bird [^<.]* tunnel", page)
    assert page.count('class="shot ') == len(result.hostile.first_birds)
    assert len(json.loads((tmp_path / "counterexample-shots.json").read_text())["shots"]) == 2
