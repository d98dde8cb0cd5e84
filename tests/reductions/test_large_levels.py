"""`verify` on small levels that are treated as large ones, whose games are too long."""

import pytest
from msgspec.structs import replace

from birdsim.errors import NEVER, InputError, OutOfTime
from birdsim.executor import in_turn
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from formal.cnf import Formula
from reductions import account, options
from reductions.certificate import CERTIFICATE
from reductions.probing import games
from reductions.probing import parallel_replay as rounds
from reductions.sat.choices import assignment_of
from slingproof import check, extract, reduce, replay, solve, verify, write_report
from slingproof.cli.results.proofs import of_verification
from tests.reductions import cheats, sabotage
from tests.reductions.sabotage import FORMULA, LEVEL


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr(options, "WHOLE_GAME", 11)
    monkeypatch.setattr(options, "EXCERPT", 0)
    monkeypatch.setattr(options, "CROSS_CHECK", 0)
    monkeypatch.setattr(options, "PROBED", 0)
    monkeypatch.setattr(games, "_SHORT", 0)


def test_a_long_game_is_replayed_in_part_and_the_verdict_says_how_much(tmp_path):
    stages = set()
    result = verify(FORMULA, LEVEL, progress=lambda stage, *_: stages.add(stage))
    assert (result.verdict, result.satisfiable, "Probing" in stages) == ("verified", True, False)
    assert replay(LEVEL, result.shots).verdict == "won"
    keys = (output := of_verification(result, None)).keys
    assert (keys["probed"], keys["physics"], keys["shots_replayed"], keys["hostile"]["shots"]) == (
        False,
        False,
        1,
        0,
    )
    assert "with 1 of its 3 shots replayed" in output.lines[0]
    page = write_report(result, tmp_path).read_text(encoding="utf-8")
    for text in "\n".join(output.lines), page, CERTIFICATE.text(result.certificate):
        assert "every order" in text
    outcome = check(result.certificate, LEVEL)
    assert (outcome.verdict, "too long" in outcome.reason) == ("valid", True)
    solution = solve(LEVEL)
    assert ("too long" in solution.reason, replay(LEVEL, solution.shots).verdict) == (True, "won")


def test_an_unsatisfiable_level_is_verified_without_its_best_game():
    result = verify(Formula(3, [[3], [-3], [1, 2], [-1, -2]]), samples=2)
    assert (result.verdict, result.basis, result.satisfiable, result.physics) == (
        "verified",
        "proved",
        False,
        False,
    )
    assert replay(result.level, result.best.shots).surviving_pigs == result.best.surviving_pigs != ()


@pytest.mark.parametrize("game", [(0, 2, 4), (0, 3), (1, 2, 5, 0), (1, 2, 9)])
def test_a_predicted_game_that_does_not_win_by_the_account_certifies_nothing(game):
    certificate = replace(verify(FORMULA, LEVEL).certificate, shots=None, assignment=assignment_of(game))
    assert check(certificate.having(predicted=game)).verdict == "invalid"


def test_check_replays_as_much_as_verify_would_whatever_the_certificate_lists(monkeypatch):
    certificate = verify(FORMULA, LEVEL).certificate.having(excerpt=None)
    monkeypatch.setattr(options, "WHOLE_GAME", 10**6)
    turn, played = rounds._turn, []
    monkeypatch.setattr(rounds, "_turn", lambda *given: played.append(given[2]) or turn(*given))
    assert (check(certificate, LEVEL).verdict, set(played)) == ("valid", set(certificate.shots))


def test_a_thorough_replay_is_whole_and_goes_on_from_its_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(options, "THOROUGH_CROSS_CHECK", 0)
    monkeypatch.setattr(games, "_ROUND", 1)
    whole, turn, played = verify(FORMULA, thorough=True), rounds._turn, []

    def interrupted(*given):
        played.append(given[2])
        if len(played) == 3:
            raise OutOfTime
        return turn(*given)

    monkeypatch.setattr(rounds, "_turn", interrupted)
    assert verify(FORMULA, thorough=True, checkpoint=tmp_path / "kept").verdict == "unknown"
    (tmp_path / "kept").write_bytes((tmp_path / "kept").read_bytes()[:-9])  # the second turn is torn
    resumed = verify(FORMULA, thorough=True, checkpoint=tmp_path / "kept")
    assert (resumed.certificate, resumed.shots_replayed) == (whole.certificate, 3)
    assert played[3:] == played[1:3]
    verify(Formula(3, FORMULA.clauses[:2]), thorough=True, checkpoint=tmp_path / "kept")
    assert len(played) == 8  # another level takes nothing from this one's turns


def test_a_file_of_the_users_is_not_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match=r"notes: .*checkpoint"):
        verify(FORMULA, checkpoint=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_vast_level_without_an_account_is_unknown_and_its_fault_is_named(monkeypatch):
    monkeypatch.setattr(account, "MOST_SHAPES_TO_PROBE", 0)
    result = verify(FORMULA, level := sabotage.tunnel_blocked())
    assert (result.verdict, result.composition.place is None) == ("unknown", False)
    assert solve(level, budget=1).verdict == "unknown"
    with pytest.raises(InputError, match="complete account"):
        extract(level)


def test_a_level_that_fits_but_is_another_formula_is_refuted_by_its_account():
    result = verify(FORMULA, sabotage.one_literal_differs())
    assert (result.composition.fits, result.certificate.evidence.observation.probed) == (True, False)
    assert (result.basis, "account" in result.counterexample.message) == ("proved", True)
    assert check(result.certificate, result.level).verdict == "valid"
    assert (result.counterexample.pig, result.counterexample.clause_number) == ("clause2-pig", 2)


@pytest.mark.parametrize(
    "plant", [cheats.open_pit, cheats.back_door, cheats.mast_behind, cheats.mast_ahead, cheats.high_slot]
)
def test_a_level_with_a_planted_cheat_has_no_account_whether_or_not_the_cheat_is_found(plant):
    result = verify(cheats.FORMULA, plant(), samples=1)
    assert (result.composition.fits, result.verdict == "verified") == (False, False)
    assert solve(plant(), budget=1).verdict != "infeasible"


def test_a_game_that_contradicts_the_account_is_never_ignored(monkeypatch):
    """The account is made to say that ¬x kills nothing, as it should in the formula that is claimed."""
    effects, level = account.effects, reduce(Formula(1, [[1, -1], [-1]])).level

    def mistaken(network):
        true, false = effects(network)
        return [true, false._replace(kills=false.kills - true.kills)]

    monkeypatch.setattr(options, "CROSS_CHECK", 8000)
    monkeypatch.setattr(options, "PROVED", options.SAMPLED)
    monkeypatch.setattr(account, "effects", mistaken)
    assert verify(Formula(1, [[1], [-1]]), level, samples=8).verdict == "refuted"
    assert solve(level).verdict == "solved"
    assert extract(level).doubts


def test_a_shot_of_the_excerpt_that_contradicts_the_account_leaves_no_verdict_and_no_shots(monkeypatch):
    effects = account.effects
    monkeypatch.setattr(options, "WHOLE_GAME", 1000)
    monkeypatch.setattr(options.Options, "replayed", lambda *_: [0])
    level = reduce(Formula(2, [[2], [-2, -1]])).level

    def mistaken(network):
        found = effects(network)
        return [found[0]._replace(kills=found[1].kills), found[1]._replace(kills=frozenset()), *found[2:]]

    monkeypatch.setattr(account, "effects", mistaken)
    result = verify(Formula(2, [[2], [-2, 1]]), level)
    assert (result.verdict, result.shots, solve(level, budget=1).basis) == ("unknown", None, "simulated")
    assert "contradicts" in result.findings[-1].detail


def test_a_certificate_is_checked_under_its_own_engine(monkeypatch):
    pytest.importorskip("Box2D")
    result = verify(Formula(1, [[1]]), engine="box2d")
    stored = CERTIFICATE.convert(CERTIFICATE.parse(CERTIFICATE.text(result.certificate), ""), "")
    monkeypatch.setattr("birdsim.physics.engines.chipmunk.ChipmunkWorld", None)
    outcome = check(stored, result.level)
    assert (stored.engine, outcome.verdict, "box2d" in outcome.reason) == ("box2d", "valid", True)


@pytest.mark.parametrize(("literals", "again"), [([1, 4], False), ([1, 2, -1, 4], True)])
def test_a_round_ends_as_its_shots_do_one_after_the_other(monkeypatch, literals, again):
    reduction = reduce(Formula(4, [[4], [], [], [], [], [1, 2]]))
    scene, shots, turns = Scene(reduction.level), reduction.shots(literals), []
    turn = rounds._turn
    monkeypatch.setattr(rounds, "_turn", lambda *given: turns.append(given) or turn(*given))
    end, played = rounds.play_rounds(scene, settle(scene).state, [shots], in_turn, NEVER)
    _, *expected = play(scene, shots)
    assert played == [(each.killed, each.at_rest) for each in expected]
    last = expected[-1].state
    assert (end.poses, end.damage, end.strays) == (last.poses, last.damage, last.strays)
    assert (len(turns) > len(shots)) == again
