"""`verify` on small levels that are treated as large ones, which are not probed."""

import pytest

from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from formal.cnf import Formula
from reductions import account, options
from reductions.certificate import CERTIFICATE
from reductions.probing import parallel_replay as rounds
from slingproof import check, extract, reduce, replay, solve, verify, write_report
from slingproof.cli.results.proofs import of_verification
from tests.reductions import cheats, sabotage
from tests.reductions.sabotage import FORMULA, LEVEL


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr(options, "PROBED_UP_TO", 0)
    monkeypatch.setattr(options, "BRIEF", options.QUICK)


def test_a_large_level_is_verified_without_probes_and_says_why_order_does_not_matter(tmp_path):
    stages = set()
    result = verify(FORMULA, LEVEL, progress=lambda stage, *_: stages.add(stage))
    assert (result.verdict, result.satisfiable, "Probing" in stages) == ("verified", True, False)
    assert replay(LEVEL, result.shots).verdict == "won"
    output = of_verification(result, None)
    assert (output.keys["composition"]["fits"], output.keys["probed"]) == (True, False)
    page = write_report(result, tmp_path).read_text(encoding="utf-8")
    for text in "\n".join(output.lines), page, CERTIFICATE.text(result.certificate):
        assert "in every order of shots" in text
    assert check(result.certificate, LEVEL).verdict == "valid"


def test_an_unsatisfiable_level_is_verified_without_probes():
    result = verify(cheats.FORMULA, samples=2)
    assert (result.verdict, result.satisfiable, len(result.best.surviving_pigs)) == ("verified", False, 1)
    assert [finding.step for finding in result.findings].count("independence") == 1
    assert not result.certificate.evidence.observation.probed


def test_a_level_that_fits_but_is_another_formula_is_refuted_by_a_replay_and_no_probe():
    result = verify(FORMULA, sabotage.one_literal_differs())
    assert (result.composition.fits, result.certificate.evidence.observation.probed) == (True, False)
    assert (result.counterexample.pig, result.counterexample.clause_number) == ("clause2-pig", 2)


@pytest.mark.parametrize(
    "plant", [cheats.open_pit, cheats.back_door, cheats.mast_behind, cheats.mast_ahead, cheats.high_slot]
)
def test_a_level_with_a_planted_cheat_has_no_account_whether_or_not_the_cheat_is_found(plant):
    result = verify(cheats.FORMULA, plant(), samples=1)
    assert (result.composition.fits, result.verdict == "verified") == (False, False)
    assert solve(plant(), budget=1).verdict != "infeasible"


@pytest.mark.parametrize("probed", [0, 100])
def test_a_game_that_contradicts_the_account_is_never_ignored(monkeypatch, probed):
    """The account is made to say that ¬x kills nothing, as it should in the formula that is claimed."""
    effects, level = account.effects, reduce(Formula(1, [[1, -1], [-1]])).level

    def mistaken(network):
        true, false = effects(network)
        return [true, false._replace(kills=false.kills - true.kills)]

    monkeypatch.setattr(options, "PROBED_UP_TO", probed)
    monkeypatch.setattr(options, "BRIEF", options.BRIEF._replace(most_shots=30))
    monkeypatch.setattr(account, "effects", mistaken)
    assert verify(Formula(1, [[1], [-1]]), level, samples=8).verdict == "refuted"
    assert solve(level).verdict == "solved"
    assert bool(extract(level).doubts) == bool(probed)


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
