import csv
import random
import warnings
from pathlib import Path

import pytest

from bench.instances import agrees, drawn, every
from birdsim.errors import NEVER, InputError, InputWarning
from formal.circuits.game import solve_game
from formal.circuits.logic import OUTCOMES, Circuit
from formal.circuits.netlist import connect
from formal.cnf import Formula
from reductions.circuits.problems import VARIANTS, build, parse_problem, read_problem
from reductions.circuits.truth import truth

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "examples/variants"


def built(variant, text, **options):
    return build(variant, parse_problem(variant, text), **options)


def play(construction, outcome=lambda: None):
    """The entrances that the intended policy takes, and whether it wins."""
    circuit, plan = Circuit(construction.netlist), construction.plan(NEVER)
    state, shots = circuit.start, []
    while (entrance := plan.policy(state)) and len(shots) < construction.birds:
        shots.append(entrance)
        state = circuit.shoot(state, entrance, iter(outcome, "never")).state
    return shots, circuit.won(state)


@pytest.mark.parametrize(
    ("variant", "file", "given", "fewest"),
    [
        ("abpd", "abpd.cnf", 9, 9),
        ("abed", "tqbf.qdimacs", 52, 34),
        ("abps", "tqbf.qdimacs", 9, 9),
        ("abes", "abes.g2", 128, None),
        ("abes", "abes-won.g2", 128, 9),
    ],
)
def test_the_worked_examples(variant, file, given, fewest):
    problem = read_problem(variant, EXAMPLES / file)
    construction = build(variant, problem)
    assert (construction.birds, construction.stochastic) == (given, variant.endswith("s"))
    assert solve_game(construction.netlist, given).birds == fewest
    assert agrees(variant, problem)


def test_the_policies_play_as_the_paper_describes():
    shots, won = play(build("abpd", read_problem("abpd", EXAMPLES / "abpd.cnf")))
    assert won and shots[:6:2] == ["E1.true", "E2.true", "E3.false"]
    shots, won = play(build("abed", read_problem("abed", EXAMPLES / "tqbf.qdimacs")))
    assert won and shots.count("finish.cycle") == 4
    assert [shot for shot in shots if shot[0] == "F" and "false" in shot] == [
        "F4.false",
        "F2.false",
        "F4.false",
    ]
    shots, won = play(build("abes", read_problem("abes", EXAMPLES / "abes-won.g2")))
    assert won and " ".join(shot.split(".")[1] for shot in shots) == (
        "skip-1 skip-2 skip-3 move draw test skip-1 move claim"
    )


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_theorem_holds_for_the_smallest_problems_and_some_random_ones(variant):
    rng = random.Random(0)
    problems = list(every(variant, 1, 2) if variant == "abes" else every(variant, 2, 2))
    problems += [drawn(variant, rng, rng.randint(2, 4), rng.randint(2, 6)) for _ in range(15)]
    assert [str(problem) for problem in problems if not agrees(variant, problem)] == []
    assert {truth(problem) for problem in problems} == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_theorem_holds_for_more(variant):
    rng = random.Random(1)
    problems = list(every(variant, 2, 2) if variant == "abes" else every(variant, 3, 2))
    problems += [drawn(variant, rng, 5 if variant == "abes" else 8, 5) for _ in range(5)]
    assert [str(problem) for problem in problems if not agrees(variant, problem)] == []


def test_the_corpus_reads_is_solved_and_agrees_with_its_netlists(corpus):
    rows = list(csv.DictReader((corpus / "qbf/expected.csv").read_text().splitlines()))
    assert len(rows) == len(list(corpus.glob("qbf/*.qdimacs")))
    for row in rows:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            formula = read_problem("abed", corpus / "qbf" / row["file"])
        found = len(formula.order), len(formula.matrix.clauses), str(truth(formula)).lower()
        assert found == (int(row["variables"]), int(row["clauses"]), row["true"]), row["file"]
        assert len(formula.order) > 5 or (agrees("abed", formula) and agrees("abps", formula))


@pytest.mark.parametrize(
    ("variant", "text", "true", "given", "fewest"),
    [
        ("abpd", "exists x: x", True, 2, 3),  # a variable takes two birds
        ("abps", "exists x: x", True, 2, 3),
        ("abps", "forall x: ~x", False, 2, 2),  # no bird reaches the first gadget's Random gate
        ("abed", "forall x: x | ~x", True, 8, None),  # the first variable is neither true nor false
        ("abed", "exists x: x", True, 3, None),  # nothing leads through the Finish gadget
    ],
)
def test_the_holes_in_the_published_constructions_and_their_repairs(variant, text, true, given, fewest):
    problem = parse_problem(variant, text)
    published = build(variant, problem, as_published=True)
    assert (truth(problem), published.birds, solve_game(published.netlist).birds) == (true, given, fewest)
    assert not agrees(variant, problem, as_published=True)
    assert agrees(variant, problem)


@pytest.mark.parametrize(
    ("text", "blind"), [("forall x exists y: x <-> y", False), ("forall x: x | ~x", True)]
)
def test_a_true_formula_may_have_no_fixed_list_of_shots_that_always_wins(text, blind):
    circuit = Circuit(built("abps", text).netlist)
    pending, seen = [frozenset([circuit.start])], set()
    while pending:
        if (states := pending.pop()) not in seen:
            seen.add(states)
            for entrance in circuit.entrances:
                pending.append(
                    frozenset(f.state for state in states for f in circuit.flights(state, entrance))
                )
    assert any(all(map(circuit.won, states)) for states in seen) == blind


def reroute(netlist, output, input):
    netlist.remove_edges_from(
        [
            (a, b, key)
            for a, b, key, port in netlist.out_edges(output[0], keys=True, data="source")
            if port == output[1]
        ]
    )
    if input:
        connect(netlist, output, input)


RACE = "player: a b; opponent: x; player wins: a & b; opponent wins: x"


@pytest.mark.parametrize(
    ("variant", "text", "output", "input"),
    [
        pytest.param(
            "abps", "exists y forall x: x <-> y", ("E2.after-true", "out"), ("R1.A1", "L1"), id="delay"
        ),
        pytest.param("abpd", "x & ~x", ("E1.S1", "T2"), ("E1.A3", "L1"), id="choose twice"),
        pytest.param("abed", "forall x: x", ("finish.A1", "T3"), None, id="skip a cycle"),
        pytest.param("abed", "forall x: x", ("F1.S2", "L2"), ("finish.A1", "T1"), id="clauses stay enabled"),
        pytest.param("abes", RACE, ("order.S2", "T3"), ("order.S1", "L1"), id="skip the opponent's move"),
        pytest.param("abes", RACE, ("order.A1", "L2"), None, id="skip the opponent's test"),
    ],
)
def test_the_search_finds_the_cheat_that_one_wrong_tunnel_allows(variant, text, output, input):
    netlist = built(variant, text).netlist
    assert solve_game(netlist).won is False
    reroute(netlist, output, input)
    assert solve_game(netlist).won is True


def test_a_random_gate_cannot_be_rolled_twice():
    circuit = Circuit(built("abps", "forall x: x").netlist)
    pending, seen = [(circuit.start, 0)], set()
    while pending:
        if (position := pending.pop()) not in seen and position[1] < 3:
            seen.add(position)
            flights = [
                flight for entrance in circuit.entrances for flight in circuit.flights(position[0], entrance)
            ]
            pending += [(flight.state, position[1] + len(flight.outcomes)) for flight in flights]
    assert {rolls for _, rolls in seen} == {0, 1}


@pytest.mark.parametrize("variant", ["abpd", "abed", "abps"])
def test_the_policy_wins_where_no_search_could(variant):
    pairs = 3 if variant == "abed" else 15
    prefix = "" if variant == "abpd" else " ".join(f"forall u{i} exists e{i}" for i in range(pairs)) + ":"
    parts = [f"(u{i} <-> ~e{i})" for i in range(pairs)] + [
        f"(e0 | t{i} | ~t{i + 1}) & (t{i} | t{i + 2})" for i in range(20)
    ]
    construction, rng = built(variant, prefix + " & ".join(parts)), random.Random(0)
    shots, won = play(construction, lambda: rng.choice(OUTCOMES))
    assert won and len(shots) == construction.plan(NEVER).birds


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_policy_stops_on_a_problem_that_is_lost(variant):
    construction = built(variant, RACE if variant == "abes" else "x & ~x")
    shots, won = play(construction)
    assert not won and len(shots) < construction.birds


def test_birds_are_counted_without_playing():
    construction = built("abed", "forall " + " ".join(f"x{i}" for i in range(100)) + ": x0 | ~x0")
    assert (construction.birds, construction.plan(NEVER).birds) == (301 * 2**100, 6 * 2**100 - 4)


def test_what_a_variant_cannot_take_is_refused(tmp_path):
    (tmp_path / "big.cnf").write_text("p cnf 5000 20000\n1 0\n")
    for attempt, message in [
        (lambda: read_problem("abed", tmp_path / "big.cnf"), "big.cnf, line 1: .*5,000 variables"),
        (lambda: read_problem("abpd", EXAMPLES / "tqbf.qdimacs"), "tqbf.qdimacs: .*abpd.*∀x2"),
        (lambda: read_problem("abes", EXAMPLES / "abpd.cnf"), "line 1: .*G2"),
        (lambda: read_problem("abed", EXAMPLES / "abes.g2"), "abes.g2, line 3: .*header"),
        (lambda: build("abpd", Formula(1, ((1,) * 10_001,))), "10,001 literals"),
        (lambda: build("abes", Formula(1, ())), "abes.*G2"),
        (lambda: parse_problem("np", "x"), "no variant 'np'"),
    ]:
        with pytest.raises(InputError, match=message):
            attempt()
