import dataclasses
import itertools
from pathlib import Path

import pytest
from msgspec.structs import replace

from birdsim.agents.tree import GameTree
from birdsim.ballistics.aim import lob
from birdsim.errors import NEVER, InputError, OutOfTime
from birdsim.level import Body, Level, Shot, Slingshot
from birdsim.shapes import Box, Circle
from formal import sat
from formal.cnf import Formula
from formal.dimacs import parse_dimacs
from formal.planning import search
from formal.planning.beam import beam_search
from formal.planning.effects import Knowledge
from formal.planning.encoding import Encoding
from formal.planning.probing import Prober
from formal.planning.robustness import steadiest, survivals
from formal.planning.solution import confirmed
from slingproof import batch, compete, extract, read_level, replay, solve

DECEPTIVE = sorted((Path(__file__).parents[3] / "examples/deceptive").glob("*.json"))


def pig(x, name=""):
    return Body(id=name, kind="pig", x=x, y=0.25, shape=Circle(0.25))


def wall(left, bottom, right, top):
    shape = Box(right - left, top - bottom)
    return Body(kind="terrain", x=(left + right) / 2, y=(bottom + top) / 2, shape=shape)


def pens(birds, xs=(-4, 0, 4)):
    """A pig in each pen, so that a red bird kills one at most."""
    fences = [wall(x + side - 0.1, 0, x + side + 0.1, 1.2) for x in xs for side in (-1, 1)]
    return Level(birds=birds, bodies=[*map(pig, xs), *fences])


def vault(thickness, birds=("red",), inside=(), door=0.0):
    out = 1 + thickness
    walls = [wall(-out, door, -1, 1), wall(1, 0, out, 1), wall(-out, 1, out, out)]
    return Level(birds=birds, bodies=[pig(0, "prisoner"), *walls, *inside])


def at(level, x):
    return lob(level.slingshot, level.gravity, (x, 0.3))


def test_there_is_a_level_for_each_of_the_six_deceptions():
    assert len(DECEPTIVE) == 6


@pytest.mark.parametrize("path", DECEPTIVE, ids=lambda path: path.stem)
def test_the_naive_agent_loses_a_deceptive_level_and_the_solver_wins_it(path):
    level = read_level(path)
    matches = compete(level, ["naive", "solver"], budget=200)
    assert not matches["naive"].won
    assert replay(level, matches["solver"].shots).verdict == "won"


def test_solve_uses_no_more_birds_than_it_needs_and_says_how_steady_the_plan_is():
    level = pens(["red"] * 5)
    solution = solve(level, budget=60)
    assert (solution.verdict, solution.birds_used, solution.score) == ("solved", 3, 150)
    assert solution.simulated == 60
    assert solution.robustness >= 0.8
    assert replay(level, solution.shots).verdict == "won"


def test_too_few_birds_give_unknown_with_the_best_partial_plan():
    level = pens(["red"] * 2)
    solution = solve(level, budget=40)
    assert (solution.verdict, solution.shots, solution.pigs_left) == ("unknown", None, 1)
    assert replay(level, solution.partial).pigs_left == 1


def test_sat_joins_shots_that_were_never_fired_in_one_game():
    level = pens(["red"] * 3)
    tree = GameTree(level, NEVER)
    tree.fire(tree.root, [at(level, x) for x in (-4, 0, 4)])
    knowledge = Knowledge(tree)
    assert Encoding(knowledge, knowledge.effects(2), 2, guarded=True).winning_plan(NEVER) is None
    steps = Encoding(knowledge, knowledge.effects(3), 3, guarded=True).winning_plan(NEVER)
    assert replay(level, [step.action[1] for step in steps]).verdict == "won"


def test_a_plan_that_its_replay_contradicts_is_learnt_from():
    """The second shot kills the far pig only once the first has broken the plug."""
    clearing = read_level(DECEPTIVE[0])
    tree = GameTree(clearing, NEVER)
    shots = solve(clearing, budget=100).shots
    (opened,) = tree.fire(tree.root, shots[:1])
    tree.fire(opened, shots[1:])
    knowledge, prober = Knowledge(tree), Prober(tree, 10, seed=0)

    def plan(birds):
        return Encoding(knowledge, knowledge.effects(birds), birds, guarded=False).winning_plan(NEVER)

    assert not search.follow(prober, knowledge, plan(1)).won
    assert plan(1) is None
    assert tuple(step.action[1] for step in plan(2)) == shots


def test_a_win_from_a_false_snapshot_is_not_confirmed():
    tree = GameTree(pens(["red"]), NEVER)
    (position,) = tree.fire(tree.root, [Shot(170, 5)])
    forged = dataclasses.replace(position, pigs=frozenset())
    assert forged.won
    assert confirmed(tree, forged, "").verdict == "unknown"


def test_a_plan_that_only_just_wins_gives_way_to_a_steady_one():
    level = Level(gravity=0, ground=None, slingshot=Slingshot(-10, 0.25), bodies=[pig(30)])
    prober = Prober(GameTree(level, NEVER), 10, seed=0)
    grazing, square = prober.fire(prober.tree.root, [Shot(0.66, 14), Shot(0, 14)])
    assert prober.wins == [grazing, square]
    assert survivals(prober, grazing, 20) < 16 < survivals(prober, square, 20)
    assert steadiest(prober) is square


@pytest.mark.parametrize(
    "level", [vault(0.3), vault(0.3, ["blue", "yellow"]), vault(2.5, ["black", "white"])]
)
def test_a_sealed_pig_makes_a_level_infeasible(level):
    solution = solve(level)
    assert solution.verdict == "infeasible"
    assert "prisoner" in solution.reason and "sealed in terrain" in solution.reason


@pytest.mark.parametrize(
    "level",
    [
        vault(0.3, ["black"]),
        vault(0.3, ["yellow"], door=0.7),
        vault(0.3, ["yellow"], [Body(kind="tnt", x=1.7, y=0.3, shape=Box(0.6, 0.6))]),
        vault(0.3, ["yellow"], [Body(x=0.6, y=0.2, shape=Box(0.4, 0.4))]),
        replace(vault(0.3, ["yellow"]), slingshot=Slingshot(-0.6, 0.5)),
    ],
    ids=["blast", "door", "tnt", "company", "slingshot inside"],
)
def test_a_pig_that_something_might_reach_is_not_called_sealed(level):
    assert solve(level, budget=4).verdict != "infeasible"


@pytest.mark.parametrize(
    ("thickness", "sling", "shot"),
    [(3, Slingshot(-1.5, 0.5), Shot(0, 14)), (0.3, Slingshot(-3, -1), Shot(0, 14))],
    ids=["in a wall", "under the ground"],
)
def test_a_slingshot_inside_terrain_voids_the_seal(thickness, sling, shot):
    level = replace(vault(thickness), slingshot=sling)
    assert replay(level, [shot]).verdict == "won"
    assert solve(level, budget=4).verdict != "infeasible"


@pytest.mark.parametrize("floor", [[], [wall(-2.3, -0.3, 2.3, 0)]], ids=["on the ground", "with a floor"])
@pytest.mark.parametrize("bird", ["red", "yellow"])
def test_a_pig_on_the_brink_is_not_out_of_harms_way(bird, floor):
    """A bird that strikes the outer wall wakes it, and it falls off its ledge."""
    tower = [wall(-2.3, 0, -2, 6), wall(2, 0, 2.3, 6), wall(-2.3, 6, 2.3, 6.3), wall(-0.5, 0, 0, 4), *floor]
    teetering = Body(kind="pig", x=1e-4, y=4.25, shape=Box(0.5, 0.5))
    level = Level(birds=[bird] * 3, slingshot=Slingshot(-3, 4), bodies=[*tower, teetering])
    assert [replay(level, shots).verdict for shots in ([], [Shot(60, 14)] * 3)] == ["lost", "won"]
    assert solve(level, budget=4).verdict != "infeasible"


def test_a_pig_out_of_range_is_unknown_and_so_is_one_that_the_slingshot_cannot_fire_at():
    far = Level(bodies=[pig(500)])
    assert solve(far, budget=8).verdict == "unknown"
    assert solve(replace(far, slingshot=Slingshot(max_speed=0)), budget=8).verdict == "unknown"


def test_a_time_out_is_unknown():
    assert solve(pens(["blue"] * 3), timeout=1e-6).verdict == "unknown"


def test_a_time_out_during_the_trials_keeps_the_win_and_is_told(monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr(GameTree, "kill_all", late)
    solution = solve(Level(bodies=[pig(0)]), budget=8)
    assert (solution.verdict, solution.robustness) == ("solved", None)
    assert "time ran out" in solution.reason


@pytest.mark.parametrize("budget", [0, -1, 10**7, 2.5])
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match="budget"):
        solve(pens(["red"]), budget=budget)


def test_a_model_of_the_extracted_cnf_names_shots_that_win():
    level = pens(["red"] * 3)
    text = extract(level, budget=40).dimacs()
    true = set(sat.decide(parse_dimacs(text)).model)
    legend = [
        line.replace(",", "").replace(":", "").split() for line in text.splitlines() if " angle " in line
    ]
    shots = [Shot(float(words[8]), float(words[10])) for words in legend if int(words[2]) in true]
    assert replay(level, shots).verdict == "won"
    assert sat.decide(extract(replace(level, birds=["red"] * 2), budget=40).formula).model is None


def test_the_solution_depends_on_the_seed_and_not_on_the_jobs_or_annotations(monkeypatch):
    monkeypatch.setattr(batch, "_SECONDS_ALONE", 0)
    level = pens(["blue", "white", "yellow"])
    first = solve(level, budget=24)
    assert first == solve(replace(level, annotations={"hint": 1}), budget=24, jobs=2)
    assert first != solve(level, budget=24, seed=1)


def test_beam_search_keeps_to_its_budget_and_wins():
    prober = Prober(GameTree(pens(["red"] * 3), NEVER), 30, seed=0)
    beam_search(prober)
    assert (prober.tree.simulated, prober.wins[0].depth) == (30, 3)


def test_most_satisfied_finds_the_optimum():
    hard, soft = Formula(3, [(-1, -2), (-2, -3)]), [(2,), (1,), (3,), (-1, -3), (3,)]
    models = [m for m in itertools.product((1, -1), (2, -2), (3, -3)) if not hard.falsified(m)]
    missed = Formula(3, soft).falsified
    assert len(missed(sat.most_satisfied(hard, soft))) == min(len(missed(model)) for model in models)


def test_public_levels_are_solved_with_shots_that_replay_from_the_file(corpus):
    for name in "science-birds/level-2.xml", "besty1993/subset-495.xml":
        level = read_level(corpus / "levels" / name)
        assert replay(level, solve(level).shots).verdict == "won"


def _out_of_time(*_):
    raise OutOfTime


def test_a_win_that_there_is_no_time_to_replay_gives_way_to_one_that_was_replayed(monkeypatch):
    level = Level(gravity=0, ground=None, slingshot=Slingshot(-10, 0.25), bodies=[pig(30)])
    tree = GameTree(level, NEVER)
    first, second = Prober(tree, 10, seed=0, replaying=True).fire(tree.root, [Shot(0.66, 14), Shot(0, 14)])
    monkeypatch.setattr("birdsim.agents.tree.replay_in_full", _out_of_time)
    solution = confirmed(tree, second, "")
    assert (solution.verdict, solution.shots) == ("solved", first.shots)
    tree.replays.clear()
    solution = confirmed(tree, second, "")
    assert (solution.verdict, solution.shots, solution.partial) == ("unknown", None, second.shots)
