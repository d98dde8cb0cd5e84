import random

import pytest

from birdsim.agents.tree import GameTree
from birdsim.ballistics.flight import shots_at
from birdsim.errors import NEVER
from birdsim.level import Shot
from formal.planning.ensemble import robust_plan
from formal.planning.robustness import missed
from slingproof import game_body, game_level, replay, solve


def stock(*bodies, birds=("red",)):
    return game_level(bodies, birds, game="stock")


def share_won(level, shots, engine="pymunk"):
    rng = random.Random(7)
    games = [[missed(shot, 10, rng) for shot in shots] for _ in range(40)]
    return sum(GameTree(level, NEVER, engine=engine).kill_all(games)) / 40


PERCHED = stock(game_body("Platform", x=8, y=0), game_body("BasicSmall", x=8, y=0.56))


def grazing_shot(level):
    """The last of a fan of lobs that still wins."""
    (_, lob) = shots_at(level, (8, 0.56))
    fan = (Shot(lob.angle - step / 20, 10) for step in range(100))
    return [shot for shot in fan if replay(level, [shot]).verdict == "won"][-1]


def test_a_grazing_win_is_moved_to_where_errors_do_not_matter():
    graze = grazing_shot(PERCHED)
    plan = robust_plan(GameTree(PERCHED, NEVER), 100, random.Random(0), [[graze]])
    assert share_won(PERCHED, [graze]) < 0.9
    assert all(share_won(PERCHED, plan.shots, engine) >= 0.9 for engine in plan.engines)


def test_no_plan_is_given_if_errors_defeat_every_win(monkeypatch):
    monkeypatch.setattr("formal.planning.robustness.ANGLE_ERROR", 25)
    assert robust_plan(GameTree(PERCHED, NEVER), 60, random.Random(0), [[grazing_shot(PERCHED)]]) is None
    solution = solve(PERCHED, budget=40)
    assert solution.verdict == "solved" and solution.robustness < 0.9


def test_solve_prefers_a_robust_plan_and_its_shots_know_their_game():
    level = stock(*(game_body("BasicSmall", x=x) for x in (-3, 3, 9)), birds=["red"] * 3)
    solution = solve(level, budget=80)
    assert (solution.robustness, solution.shots.game) == (1, "stock")
    assert share_won(level, solution.shots) >= 0.9


@pytest.mark.parametrize("game", ["stock", None])
def test_in_a_game_a_pig_behind_thin_walls_is_never_called_safe(game):
    walls = [game_body("Platform", x=x, y=-2.5, scale=(1, 4)) for x in (-3, 1)]
    roof = game_body("Platform", x=-1, y=-1, scale=(7.3, 1))
    level = game_level([*walls, roof, game_body("BasicSmall", x=-1)], game=game)
    assert solve(level, budget=4).verdict == ("unknown" if game else "infeasible")
