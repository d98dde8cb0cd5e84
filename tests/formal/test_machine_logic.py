import itertools
import random

import pytest

from birdsim.errors import InputError
from formal import machine_logic
from formal.machine_logic import TooComplex, best_order, can_kill, logic_of
from formal.machines import Forbidden, Machine, Rule, Wiring

VARIABLE = Machine(
    "variable",
    "unset",
    (*(Rule("unset", side, "set", (side,)) for side in "tf"), *(Rule("set", side, "set") for side in "tf")),
)
FAN_OUT = Machine("fan-out", "", (Rule("", "a", "", ("p", "q")),))


def pig(name):
    return Machine("pig", "alive", (Rule("alive", "a", "dead", (), (name,)), Rule("dead", "a", "dead")))


def threshold(needed, room=9):
    rules = (Rule(str(n), side, str(n + 1), "pq"[n + 1 != needed]) for n in range(room) for side in "ab")
    return Machine("threshold", "0", tuple(Rule(r.state, r.input, r.next, (r.fires,)) for r in rules))


def arbitrary(rng):
    rules = (
        Rule(state, side, rng.choice("01"), tuple(rng.sample("pq", rng.randrange(2))))
        for state in "01"
        for side in "ab"
        if rng.random() > 0.03
    )
    return Machine("arbitrary", "0", tuple(rules))


def random_wiring(rng):
    inner = [
        rng.choice([FAN_OUT, threshold(2), threshold(1, 2), threshold(3), arbitrary(rng)]) for _ in range(4)
    ]
    machines, links = (*[VARIABLE] * 3, *inner, pig("P"), pig("Q")), []
    for index in range(len(machines) - 2):
        for output in "tf" if index < 3 else "pq":
            if rng.random() < 0.9:
                target = rng.randrange(max(index + 1, 3), len(machines))
                inputs = sorted({rule.input for rule in machines[target].rules}) or ["a"]
                links.append(((index, output), (target, rng.choice(inputs))))
    return Wiring(machines, tuple(links), tuple((index, side) for index in range(3) for side in "tf"))


def every_game():
    for values in itertools.product(*((None, 2 * each, 2 * each + 1) for each in range(3))):
        yield from itertools.permutations(each for each in values if each is not None)


def dead_after(wiring, game):
    return set().union(*(step.kills for step in wiring.play(game)))


def test_the_clauses_say_what_playing_every_game_says():
    kinds = []
    for seed in range(300):
        wiring = random_wiring(random.Random(seed))
        try:
            games = {game: dead_after(wiring, game) for game in every_game()}
        except Forbidden:
            with pytest.raises(Forbidden):
                logic_of(wiring, ("P", "Q"))
            kinds.append("forbidden")
            continue
        logic = logic_of(wiring, ("P", "Q"))
        kinds.append(logic.order_matters)
        for game, dead in games.items():
            unmet = {pig for pig, clause in logic.clauses if not set(clause) & set(game)}
            best = max(len(games[order]) for order in itertools.permutations(game))
            assert len(games[best_order(wiring, ("P", "Q"), game)]) == best
            assert can_kill(wiring, ("P", "Q"), dead, game)
            assert can_kill(wiring, ("P", "Q"), "PQ", game) == (best == 2)
            if not logic.order_matters:
                assert dead == {"P", "Q"} - unmet
            elif len(game) == 3:
                assert (best == 2) == (not unmet)
    assert min(map(kinds.count, ("forbidden", True, False))) > 10


def tree(leaves):
    machines, links, outputs = [VARIABLE] * leaves, [], [(index, "t") for index in range(leaves)]
    while len(outputs) > 1:
        links += [(outputs.pop(0), (len(machines), side)) for side in "ab"]
        outputs.append((len(machines), "p"))
        machines.append(threshold(2, 2))
    inputs = tuple((index, side) for index in range(leaves) for side in "tf")
    return Wiring((*machines, pig("P")), (*links, (outputs[0], (len(machines), "a"))), inputs)


def test_a_tree_of_ands_over_many_variables_is_read_without_playing_it():
    assert logic_of(tree(64), ("P",)) == (tuple(("P", (2 * each,)) for each in range(64)), False)


def test_a_game_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(machine_logic, "MAX_POSITIONS", 50)
    monkeypatch.setattr(machine_logic, "_MOST_COUNTS", 1)
    with pytest.raises(TooComplex, match="over 50 positions"):
        logic_of(tree(5), ("P",))


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ([((0, "p"), (2, "a"))], "not exist"),
        ([((0, "p"), (1, "a")), ((0, "p"), (1, "b"))], "two links"),
        ([((0, "p"), (1, "a")), ((1, "p"), (0, "a"))], "circle"),
    ],
)
def test_a_wiring_that_is_no_network_is_refused(links, message):
    with pytest.raises(InputError, match=message):
        Wiring((FAN_OUT, FAN_OUT), tuple(links), ())
