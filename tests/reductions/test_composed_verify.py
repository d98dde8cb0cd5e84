"""`verify` with composition, on small levels that are treated as large ones."""

import functools

import pytest
from msgspec.structs import replace
from reductions.composition import compose as composing
from reductions.verification import verify as verify_module

from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.turn import settle
from formal.cnf import Formula
from reductions.certificate import CERTIFICATE
from reductions.probing import rounds
from reductions.probing.prober import Composed
from slingproof import check, reduce, replay, verify, write_report
from slingproof.cli.results.proofs import of_verification
from slingproof.jobs import proving
from tests.reductions import cheats, sabotage
from tests.reductions.sabotage import FORMULA, LEVEL

_verified_once = functools.cache(composing.verify_contract)


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr(composing, "verify_contract", _verified_once)
    monkeypatch.setattr(verify_module, "COMPOSED_FROM", 0)
    monkeypatch.setattr(verify_module, "PROBED_UP_TO", 0)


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


@pytest.mark.parametrize(
    "spoil",
    [
        sabotage.ball_removed,
        sabotage.variable_emptied,
        sabotage.tunnel_blocked,
        sabotage.pig_moved,
        sabotage.pig_added,
        sabotage.pig_removed,
        sabotage.crossover_leaks,
        sabotage.one_shot_gives_both_values,
        sabotage.one_literal_differs,
        sabotage.two_balls,
        sabotage.too_few_birds,
        sabotage.entrance_covered,
        sabotage.glass_removed,
        sabotage.bodies_overlap,
    ],
)
def test_a_sabotaged_level_is_refuted_with_composition_too(spoil):
    assert verify(FORMULA, spoil()).verdict == "refuted"


def test_a_level_that_fits_but_is_another_formula_is_refuted_by_a_replay_and_no_probe():
    result = verify(FORMULA, sabotage.one_literal_differs())
    assert (result.composition.fits, result.certificate.evidence.observation.probed) == (True, False)
    assert (result.counterexample.pig, result.counterexample.clause_number) == ("clause2-pig", 2)


@pytest.mark.parametrize(
    "plant", [cheats.open_pit, cheats.back_door, cheats.mast_behind, cheats.mast_ahead, cheats.high_slot]
)
def test_a_level_with_a_planted_cheat_is_left_to_probing(plant):
    result = verify(cheats.FORMULA, plant(), samples=1)
    assert (result.composition.fits, result.certificate.evidence.observation.probed) == (False, True)


def test_a_weak_slingshot_is_not_overlooked():
    assert verify(FORMULA, sabotage.weak_slingshot()).verdict == "unknown"


def _mistaken(executor, scene, seed, deadline):
    composition = composing.compose(scene, seed, deadline).composition
    wirings = [replace(each, kills=("clause1-pig",)) for each in composition.entrances]
    return Composed(replace(composition, entrances=tuple(wirings)))


def test_where_both_run_probing_and_composition_must_agree(monkeypatch):
    monkeypatch.setattr(verify_module, "PROBED_UP_TO", 50)
    assert "Every probe did as the contracts say" in verify(FORMULA, LEVEL, samples=1).findings[2].detail
    monkeypatch.setattr(proving, "_compose", _mistaken)
    result = verify(FORMULA, LEVEL, samples=1)
    assert (result.verdict, result.findings[-1].step) == ("unknown", "composition")


def test_a_certificate_with_a_forged_composition_is_invalid():
    certificate = verify(FORMULA, LEVEL).certificate
    evidence = certificate.evidence
    assert check(replace(certificate, evidence=replace(evidence, composition=None))).verdict == "invalid"
    boast = replace(evidence, composition=replace(evidence.composition, reason="Proved."))
    assert "not composed of gadgets as recorded" in check(replace(certificate, evidence=boast), LEVEL).reason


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
