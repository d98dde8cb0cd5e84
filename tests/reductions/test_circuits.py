import functools

import pytest
from gadgets.netlist.extraction import Fault, extract_netlist
from msgspec.structs import replace
from reductions.oldcircuits import verify
from reductions.oldcircuits.certificate import Node, Refutation
from reductions.oldcircuits.playing import play_strategy
from reductions.oldcircuits.solve import solve_circuit

import slingproof
from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.level import Flock, Noise
from birdsim.physics.scene import Scene
from birdsim.physics.turn import fire, settle
from formal.circuits.netlist import add, connect, new_netlist

SMALL = {
    ("abpd", "x & ~y"): True,
    ("abpd", "x & ~x"): False,
    ("abed", "forall y: y | ~y"): True,
    ("abed", "forall y: y"): False,
    ("abps", "forall y: y | ~y"): True,
    ("abps", "forall y: y"): False,
    ("abes", "player: a; opponent: b; player wins: a; opponent wins: b"): True,
    ("abes", "player: a; opponent: b; player wins: a & b; opponent wins: b"): False,
}
TRUE, FALSE, CHANCE = ("abed", "forall y: y | ~y"), ("abed", "forall y: y"), ("abps", "forall y: y | ~y")


@pytest.fixture(autouse=True)
def few_stray_shots(monkeypatch):
    monkeypatch.setattr(verify, "STRAY_SHOTS", 25)


@functools.cache
def verified(variant, text):
    return slingproof.verify_variant(variant, slingproof.parse_problem(variant, text))


@pytest.mark.parametrize(
    ("variant", "text"),
    [pytest.param(*each, marks=[pytest.mark.slow] * (each[0] in ("abpd", "abes"))) for each in SMALL],
)
def test_a_small_instance_is_verified_in_physics_and_its_certificate_checks(variant, text, tmp_path):
    result, answer = verified(variant, text), SMALL[variant, text]
    assert (result.verdict, result.satisfiable, result.physics) == ("verified", answer, True)
    assert all(game.won for game in result.games) == answer
    assert (slingproof.replay(result.level, result.shots).verdict == "won") == result.games[0].won
    slingproof.write_certificate(result.certificate, tmp_path / "certificate.json")
    stored = slingproof.read_certificate(tmp_path / "certificate.json")
    assert stored == result.certificate
    assert slingproof.check(stored, None, result.problem).verdict == "valid"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "file", "answer"),
    [
        ("abpd", "abpd.cnf", True),
        ("abed", "tqbf.qdimacs", True),
        ("abps", "tqbf.qdimacs", True),
        ("abes", "abes.g2", False),
        ("abes", "abes-won.g2", True),
    ],
)
def test_the_papers_examples_verify_end_to_end(variant, file, answer, request):
    problem = slingproof.read_problem(variant, request.config.rootpath / "examples/variants" / file)
    result = slingproof.verify_variant(variant, problem)
    assert (result.verdict, result.satisfiable, result.physics) == ("verified", answer, True)


@pytest.mark.slow
def test_a_satisfiable_formula_gets_its_assignment():
    assert verified("abpd", "x & ~y").assignment == (1, -2)
    assert verified(*TRUE).assignment is None


def test_under_noise_games_are_played_until_chance_has_gone_both_ways():
    result = verified(*CHANCE)
    assert len({game.entrances for game in result.games}) == 2
    for game in result.games:
        shots = [result.extraction.shots[entrance] for entrance in game.entrances]
        other = next(each for each in result.games if each.entrances != game.entrances)
        verdicts = [
            slingproof.replay(result.level.seeded(each.seed), shots).verdict for each in (game, other)
        ]
        assert verdicts == ["won", "lost"]


def test_another_problems_level_and_one_with_too_few_birds_are_refuted():
    result = verified(*TRUE)
    other = slingproof.verify_variant("abed", verified(*FALSE).problem, result.level)
    assert (other.verdict, other.satisfiable, other.counterexample.kind) == ("refuted", None, "differs")
    short = replace(result.level, birds=Flock(result.birds_needed - 1))
    assert slingproof.verify_variant("abed", result.problem, short).counterexample.kind == "birds"


def test_a_level_with_noise_is_not_of_a_deterministic_variant():
    result = verified(*TRUE)
    noisy = slingproof.verify_variant("abed", result.problem, replace(result.level, noise=Noise(0.01)))
    assert noisy.verdict == "refuted" and "has noise" in noisy.counterexample.message


def test_a_circuit_is_solved_from_a_state_in_which_one_of_its_pigs_is_dead():
    netlist = new_netlist()
    for name in "ab":
        connect(netlist, (add(netlist, name, "entrance"), "out"), (add(netlist, f"{name}-pig", "pig"), "in"))
    scene = Scene(slingproof.netlist_level(netlist, 2))
    found = extract_netlist(scene.level, stray_shots=0)
    first, second = found.shots.values()
    state = fire(scene, settle(scene, NEVER).state, first, NEVER).state
    assert solve_circuit(scene, state, found, NEVER).shots == (second,)


def test_the_replay_stops_at_the_first_bird_that_the_tables_do_not_allow():
    result = verified(*TRUE)
    heavy = {**result.level.materials, "slider": replace(result.level.materials["slider"], density=50)}
    with pytest.raises(Fault, match=r"Bird 1 of the strategy leaves .* in the wrong state"):
        play_strategy(
            replace(result.level, materials=heavy),
            "pymunk",
            result.extraction,
            result.strategy,
            99,
            1,
            in_turn,
            NEVER,
        )


@pytest.mark.parametrize("limit", ["MAX_GATES", "MAX_FALL"])
def test_an_instance_too_long_for_physics_is_checked_at_the_gate_level_and_says_so(limit, monkeypatch):
    monkeypatch.setattr(verify, limit, 1)
    result = slingproof.verify_variant("abed", verified(*TRUE).problem)
    assert (result.verdict, result.satisfiable, result.physics, result.shots) == (
        "verified",
        True,
        False,
        None,
    )
    assert "gate level only" in result.headline and "gate level only" in result.omissions[0]


def test_a_search_that_gives_up_leaves_the_intended_strategy_and_a_time_out_is_unknown(monkeypatch):
    monkeypatch.setattr(verify, "MAX_GATES", 0)
    monkeypatch.setattr(verify, "MAX_POSITIONS", 1)
    result = slingproof.verify_variant("abed", verified(*TRUE).problem)
    assert (result.satisfiable, result.birds_needed) == (True, None)
    assert slingproof.check(result.certificate).verdict == "valid"
    monkeypatch.setattr(verify, "MAX_PLANNED", 1)
    assert slingproof.verify_variant("abed", result.problem).verdict == "unknown"
    assert slingproof.verify_variant("abed", result.problem, timeout=1e-9).verdict == "unknown"


FORGERIES = {
    "no shot": (TRUE, lambda c: replace(c, strategy=c.strategy[:-1])),
    "the strategy takes": (TRUE, lambda c: replace(c, birds=1)),
    "missing": (TRUE, lambda c: replace(c, satisfiable=False)),
    "only a verified": (TRUE, lambda c: replace(c, verdict="refuted")),
    "its kind is 'door'": (TRUE, lambda c: replace(c, nodes=(*c.nodes, Node("x", "door")))),
    "its kind is None": (TRUE, lambda c: replace(c, tunnels=(*c.tunnels, ("x", "out", "y", "in")))),
    "only show": (FALSE, lambda c: replace(c, refutation=replace(c.refutation, birds=()))),
    "may do better": (
        FALSE,
        lambda c: replace(c, refutation=replace(c.refutation, birds=c.refutation.birds[:1])),
    ),
}


@pytest.mark.parametrize("reason", FORGERIES)
def test_a_forged_certificate_is_invalid(reason):
    instance, forge = FORGERIES[reason]
    checked = slingproof.check(forge(verified(*instance).certificate))
    assert checked.verdict == "invalid"
    assert reason in checked.reason


def test_a_certificate_holds_only_for_its_own_problem_level_and_games():
    result, other = verified(*CHANCE), verified("abps", "forall y: y")
    certificate = result.certificate
    assert slingproof.check(certificate, result.level).verdict == "valid"
    assert "another problem" in slingproof.check(certificate, None, other.problem).reason
    assert "another level" in slingproof.check(certificate, other.level).reason
    borrowed = replace(certificate, level_sha256=other.certificate.level_sha256)
    assert "another circuit" in slingproof.check(borrowed, other.level).reason
    invented = replace(certificate, games=(replace(certificate.games[0], entrances=()),))
    assert "does not go as recorded" in slingproof.check(invented, result.level).reason


@pytest.mark.slow
def test_the_attempts_at_a_lost_level_are_replayed_too():
    result = verified(*FALSE)
    certificate, (game,) = result.certificate, result.games
    assert slingproof.check(certificate, result.level).verdict == "valid"
    for invented in replace(game, won=True), replace(game, entrances=("nowhere",)):
        checked = slingproof.check(replace(certificate, games=(invented,)), result.level)
        assert "does not go as recorded" in checked.reason


def test_a_loss_for_want_of_birds_names_them_and_says_nothing_of_the_problem():
    result = verified(*TRUE)
    bounds = Refutation.of(slingproof.solve_game(result.netlist).bounds)
    short = replace(result.certificate, satisfiable=False, birds=7, refutation=bounds)
    assert "with 7 birds" in slingproof.check(short).reason
    assert "only show" in slingproof.check(short, None, result.problem).reason


@pytest.mark.slow
@pytest.mark.parametrize(("instance", "birds"), [(TRUE, 99), (FALSE, 99), (FALSE, 1)])
def test_a_verified_level_with_other_birds_has_a_certificate_for_its_problem(instance, birds):
    problem, level = verified(*instance).problem, replace(verified(*instance).level, birds=Flock(birds))
    certificate = slingproof.verify_variant("abed", problem, level).certificate
    assert slingproof.check(certificate, level, problem).verdict == "valid"
