import functools
import re

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.level import Flock, Noise
from birdsim.physics.turn import fire
from formal.circuits.netlist import add, connect, new_netlist
from gadgets.netlist import routing
from reductions.account import examine
from reductions.circuits import reduction, replay
from reductions.circuits.playing import Mismatch, play_strategy
from reductions.circuits.records import listed_bounds
from reductions.evidence import Gate, Run
from reductions.options import Options
from reductions.probing.prober import Prober
from reductions.solve import solve_from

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


def examined(level):
    return examine(Prober(level, in_turn, NEVER), Options())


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
        named = {each.name: each.shot for each in result.certificate.evidence.observation.entrances}
        shots = [named[entrance] for entrance in game.entrances]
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
    few = slingproof.verify_variant("abed", result.problem, short)
    assert few.counterexample.kind == "birds"
    for refuted in other, few:
        assert slingproof.check(refuted.certificate, refuted.level, refuted.problem).verdict == "valid"


@pytest.mark.slow
def test_a_deterministic_variant_is_verified_under_noise_only_if_its_gates_stand_it():
    result = verified(*FALSE)
    mild, wild = (replace(result.level, noise=Noise(share)) for share in (0.05, 0.25))
    assert slingproof.verify_variant("abed", result.problem, mild).satisfiable is False
    unknown = slingproof.verify_variant("abed", result.problem, wild)
    assert unknown.verdict != "verified" and "contract" in unknown.composition.reason


def test_a_circuit_and_a_formulas_level_are_not_taken_for_each_other():
    formula = slingproof.parse_formula("x")
    circuit, honeycomb = slingproof.reduce_variant("abpd", formula).level, slingproof.reduce(formula).level
    assert "circuit" in slingproof.verify(formula, circuit).counterexample.message
    assert "no circuit" in slingproof.verify_variant("abpd", formula, honeycomb).counterexample.message


def test_a_circuit_is_solved_from_a_state_in_which_one_of_its_pigs_is_dead():
    netlist = new_netlist()
    for name in "ab":
        connect(netlist, (add(netlist, name, "entrance"), "out"), (add(netlist, f"{name}-pig", "pig"), "in"))
    examination = examined(slingproof.netlist_level(netlist, 2))
    first, second = examination.gates.shots.values()
    state = fire(examination.prober.scene, examination.prober.start, first).state
    assert solve_from(examination, state).shots == (second,)


def test_the_replay_stops_at_the_first_bird_that_the_tables_do_not_allow():
    result = verified(*TRUE)
    heavy = {**result.level.materials, "slider": replace(result.level.materials["slider"], density=50)}
    with pytest.raises(Mismatch, match=r"Bird 1\b.*wrong state"):
        play_strategy(
            replace(result.level, materials=heavy),
            "pymunk",
            examined(result.level).gates.named_as(result.netlist),
            result.strategy,
            99,
            1,
            in_turn,
            NEVER,
        )


def test_a_game_that_contradicts_the_account_leaves_the_verdict_open(monkeypatch):
    def mismatch(*_):
        raise Mismatch("Bird 1 went astray.")

    problem = verified(*TRUE).problem
    monkeypatch.setattr(replay, "play_strategy", mismatch)
    result = slingproof.verify_variant("abed", problem)
    assert (result.verdict, result.findings[-1].step) == ("unknown", "replay")


@pytest.mark.slow
def test_a_game_too_long_to_replay_is_left_out_and_the_result_says_so(monkeypatch):
    problem = verified(*TRUE).problem
    monkeypatch.setattr(replay, "MAX_FALL", 1)
    result = slingproof.verify_variant("abed", problem)
    assert (result.verdict, result.satisfiable, result.physics, result.shots) == (
        "verified",
        True,
        False,
        None,
    )
    assert "too long" in result.headline and re.search(r"No game.*replayed", result.omissions[0])


@pytest.mark.parametrize("instance", [TRUE, FALSE])
def test_an_instance_too_large_for_a_level_is_solved_as_a_netlist_and_is_unknown(instance, monkeypatch):
    monkeypatch.setattr(routing, "MAX_CELLS", 1)
    result = slingproof.verify_variant("abed", slingproof.parse_problem(*instance))
    assert (result.verdict, result.satisfiable, result.level) == ("unknown", None, None)
    assert (result.won, result.findings[-1].holds) == (SMALL[instance], True)


@pytest.mark.slow
def test_a_search_that_gives_up_leaves_the_intended_strategy_and_a_time_out_is_unknown(monkeypatch):
    problem = verified(*TRUE).problem
    monkeypatch.setattr(reduction, "MAX_POSITIONS", 1)
    result = slingproof.verify_variant("abed", problem)
    assert (result.satisfiable, result.birds_needed) == (True, None)
    assert slingproof.check(result.certificate).verdict == "valid"
    monkeypatch.setattr(reduction, "MAX_PLANNED", 1)
    assert slingproof.verify_variant("abed", problem).verdict == "unknown"
    assert slingproof.verify_variant("abed", problem, timeout=1e-9).verdict == "unknown"


FORGERIES = {
    "no shot": (TRUE, lambda c: replace(c, strategy=c.strategy[:-1])),
    "strategy takes": (TRUE, lambda c: replace(c, birds=1)),
    "missing": (TRUE, lambda c: replace(c, strategy=None)),
    "answer.*claimed": (TRUE, lambda c: replace(c, satisfiable=False)),
    "not refuted": (TRUE, lambda c: replace(c, verdict="refuted")),
    "kind.*'door'": (TRUE, lambda c: replace(c, nodes=(*c.nodes, Gate("x", "door")))),
    "kind.*None": (TRUE, lambda c: replace(c, tunnels=(*c.tunnels, ("x", "out", "y", "in")))),
    "not record": (FALSE, lambda c: c.having(observation=None, witness=Run((99,), ((),), True))),
    "assignment.*claimed": (FALSE, lambda c: replace(c, assignment=(1,))),
    "only show": (FALSE, lambda c: replace(c, refutation=replace(c.refutation, birds=()))),
    "do better": (
        FALSE,
        lambda c: replace(c, refutation=replace(c.refutation, birds=c.refutation.birds[:1])),
    ),
}


@pytest.mark.parametrize("reason", FORGERIES)
def test_a_forged_certificate_is_invalid(reason):
    instance, forge = FORGERIES[reason]
    checked = slingproof.check(forge(verified(*instance).certificate))
    assert checked.verdict == "invalid"
    assert re.search(reason, checked.reason)


def test_an_assignment_is_that_of_the_shots_that_the_strategy_makes_and_is_a_model():
    result = verified("abed", "~x")
    honest = result.certificate
    assert honest.assignment == (-1,) and slingproof.check(honest, None, result.problem).verdict == "valid"
    padded = replace(honest, assignment=(1,), strategy=(*honest.strategy, ("ffffff", "E1.after-true")))
    assert re.search(r"assignment.*claimed", slingproof.check(padded).reason)
    assert slingproof.check(replace(honest, assignment=()), None, result.problem).verdict == "invalid"


def test_a_certificate_holds_only_for_its_own_problem_level_and_games():
    result, other = verified(*CHANCE), verified("abps", "forall y: y")
    certificate = result.certificate
    assert slingproof.check(certificate, result.level).verdict == "valid"
    assert "another problem" in slingproof.check(certificate, None, other.problem).reason
    assert "another level" in slingproof.check(certificate, other.level).reason
    borrowed = replace(certificate, level_sha256=other.certificate.level_sha256)
    assert slingproof.check(borrowed, other.level).verdict == "invalid"
    invented = replace(certificate, shots=None, games=(replace(certificate.games[0], entrances=()),))
    assert "as recorded" in slingproof.check(invented, result.level).reason


@pytest.mark.slow
def test_the_attempts_at_a_lost_level_are_replayed_too():
    result = verified(*FALSE)
    certificate, (game,) = result.certificate, result.games
    assert slingproof.check(certificate, result.level).verdict == "valid"
    for invented in replace(game, won=True), replace(game, entrances=("nowhere",)):
        assert slingproof.check(replace(certificate, games=(invented,)), result.level).verdict == "invalid"


def test_a_loss_for_want_of_birds_names_them_and_says_nothing_of_the_problem():
    result = verified(*TRUE)
    bounds = listed_bounds(slingproof.solve_game(result.netlist).bounds)
    bare = result.certificate.having(search=None, reduction_birds=None, hostile=None)
    short = replace(bare, satisfiable=False, birds=7, strategy=None, refutation=bounds, games=(), shots=None)
    assert "with 7 birds" in slingproof.check(short).reason
    assert "only show" in slingproof.check(short, None, result.problem).reason


@pytest.mark.slow
@pytest.mark.parametrize(("instance", "birds"), [(TRUE, 99), (FALSE, 99), (FALSE, 1)])
def test_a_verified_level_with_other_birds_has_a_certificate_for_its_problem(instance, birds):
    problem, level = verified(*instance).problem, replace(verified(*instance).level, birds=Flock(birds))
    certificate = slingproof.verify_variant("abed", problem, level).certificate
    assert slingproof.check(certificate, level, problem).verdict == "valid"
