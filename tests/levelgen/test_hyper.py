import json
import random

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.errors import NEVER, Deadline, InputError, InputWarning
from birdsim.executor import in_turn
from birdsim.files.levels import fingerprint
from birdsim.level import Body, Level, Shot, Slingshot
from birdsim.science_birds.conversion import in_game
from birdsim.shapes import Box, Circle
from levelgen.hyper import models
from levelgen.hyper.evaluation import best_scores, cross_validate, validate
from levelgen.hyper.features import FEATURES, features
from levelgen.hyper.models import HyperAgent
from levelgen.hyper.records import HYPER_AGENT, AgentError, Played, Training, play
from levelgen.metrics import dispersion
from slingproof.jobs.hyper import read_hyper_agent, write_hyper_agent
from tests.slingproof.running import ROOT

pytest.importorskip("sklearn")


@pytest.fixture(autouse=True)
def small_models(monkeypatch):
    monkeypatch.setattr(models, "_TREES", 3)
    monkeypatch.setattr(models, "FOLDS", 2)


def pig(x, y=0.25):
    return Body(kind="pig", x=x, y=y, shape=Circle(0.25))


def test_each_feature_has_the_value_that_the_level_shows():
    bodies = (
        pig(-5),  # in the open
        pig(0),  # between blocks, and under a boulder
        Body(x=-0.75, y=0.5, shape=Box(0.5, 1)),
        Body(x=0.75, y=0.5, shape=Box(0.5, 1), material="ice"),
        Body(x=0, y=1.25, shape=Box(2, 0.5)),
        Body(x=0, y=2, shape=Circle(0.5), material="stone"),
        pig(5),  # in a cave
        Body(kind="terrain", x=4, y=0.5, shape=Box(1, 1)),
        Body(kind="terrain", x=5, y=1.5, shape=Box(3, 1)),
        pig(40),
        Body(kind="tnt", x=9, y=0.25, shape=Box(0.5, 0.5)),
    )
    found = features(Level(bodies=bodies, birds=("red", "black", "red")))
    assert tuple(found) == FEATURES and len(found) == 24
    assert 0 < found.pop("pig_dispersion") < 1
    assert {name: value for name, value in found.items() if value} == pytest.approx(
        {
            "pigs": 4,
            "wood": 2,
            "stone": 1,
            "ice": 1,
            "area_wood": 1.5,
            "area_stone": 0.785398,
            "area_ice": 0.5,
        }
        | {"red_birds": 2, "black_birds": 1, "tnt": 1, "round": 1, "area_terrain": 4, "below_round": 1}
        | {"blocked": 1, "reachable": 1, "out_of_range": 1, "level_width": 45.5, "level_height": 2.5}
        | {"aspect_ratio": 1.5, "block_connections": 3}
    )
    assert not any(features(Level(bodies=(), birds=())).values())


def test_pigs_in_one_place_are_less_dispersed_than_pigs_apart():
    assert dispersion([(1, 1), (1, 3), (3, 1), (3, 3)], 4, 4) == 1
    assert dispersion([(1, 1)] * 4, 4, 4) == 0.25


class Sure:
    def __init__(self, rng):
        pass

    def shoot(self, level):
        return slingproof.trajectories(level, 0, 0.25)[0]


class Wide(Sure):
    def shoot(self, level):
        return Shot(135, 5)


class Broken(Sure):
    def shoot(self, level):
        raise KeyError


LEVEL = Level(bodies=(pig(0),), birds=("red",) * 3, slingshot=Slingshot(-4, 1))


def test_a_win_scores_its_points_and_its_spare_birds_and_a_loss_nothing():
    assert play(LEVEL, {"a": Sure, "b": Wide}, 2, 0, NEVER).scores == ((250, 250), (0, 0))
    with pytest.raises(AgentError, match="agent b: its shoot raised KeyError"):
        play(LEVEL, {"b": Broken}, 1, 0, NEVER)


def row_of_pigs(count):
    return replace(LEVEL, bodies=tuple(pig(2 * index) for index in range(count)))


def made_up(scores_of, count=40, seed=0):
    rng = random.Random(seed)
    return tuple(
        Played(f"{seed} {index}", (pigs, *[0.0] * 23), tuple((s, s) for s in scores_of(pigs, rng)))
        for index in range(count)
        for pigs in [rng.choice((1.0, 1.0, 9.0))]
    )


def specialists(pigs, _rng):
    return (300, 0) if pigs < 5 else (0, 300)


def training_on(levels):
    return Training(("a", "b"), models.best_regressions(models.errors(levels, 0)), 0, levels)


def test_it_beats_the_best_single_agent_where_the_features_tell_who_wins():
    training = training_on(made_up(specialists))
    for evaluation in (
        cross_validate(training, in_turn, NEVER),
        validate(training, made_up(specialists, seed=1)),
    ):
        first, second = evaluation.comparisons
        assert (first.finding, first.single, first.won["hyper"]) == ("better", ("a",), 40)
        assert first.won["single"] == first.won["fixed"] == evaluation.first_choices["a"]
        assert (
            first.interval[0] < first.gain == first.score["hyper"] - first.score["single"] < first.interval[1]
        )
        assert second.score["fixed"] == 300 > second.score["single"]


def test_it_is_found_worse_where_the_new_levels_belie_the_training():
    reverse = made_up(lambda pigs, rng: specialists(pigs, rng)[::-1], seed=1)
    first, _ = validate(training_on(made_up(specialists)), reverse).comparisons
    assert (first.finding, first.single, first.won["hyper"]) == ("worse", ("a",), 0)


@pytest.mark.slow
def test_scores_that_could_only_be_learnt_by_heart_show_no_gain():
    rng = random.Random(3)
    levels = tuple(
        replace(level, features=tuple(rng.random() for _ in FEATURES))
        for level in made_up(lambda _, rng: rng.sample((0, 300), 2), 80)
    )
    by_heart = Training(("a", "b"), ("forest", "forest"), 0, levels)
    assert validate(by_heart, levels).comparisons[0].finding == "better"
    assert cross_validate(by_heart, in_turn, NEVER).comparisons[0].finding == "no difference shown"


def test_an_agent_with_two_attempts_keeps_the_better_of_two_different_games():
    level = Played("", (0.0,) * 24, ((0, 5, 0), (1, 1, 2)))
    assert (best_scores(level, [0]), best_scores(level, [0, 0])) == ([0, 5, 0], [5, 5, 0])
    assert best_scores(level, [1, 0]) == [1, 5, 2]


def test_as_an_agent_it_starts_with_the_highest_ranked_and_then_goes_round():
    hyper_agent = HyperAgent(training_on(made_up(specialists)))
    assert list(hyper_agent.rank(replace(LEVEL, bodies=tuple(map(pig, range(9)))))) == ["b", "a"]
    maker = hyper_agent.agent(LEVEL, {"a": Sure, "b": Wide})
    assert [type(maker(None)) for _ in range(3)] == [Sure, Wide, Sure]
    with pytest.raises(InputError, match="the agent 'a' is none of"):
        hyper_agent.agent(LEVEL)


def test_without_scikit_learn_the_error_names_the_extra(monkeypatch):
    training = Training(("a", "b"), ("linear", "svm"), 0, made_up(specialists))
    monkeypatch.setattr(models.importlib.util, "find_spec", lambda _name: None)
    with pytest.raises(InputError, match=r"slingproof\[learn\]"):
        HyperAgent(training)


def test_the_stored_file_of_version_1_opens_ranks_and_is_written_back_the_same(tmp_path):
    stored = ROOT / "tests/stored/version-1/hyper-agent.json"
    hyper_agent = read_hyper_agent(stored)
    assert (hyper_agent.training.agents, hyper_agent.training.games) == (("tanager", "naive", "datalab"), 2)
    write_hyper_agent(hyper_agent, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == stored.read_text()
    assert list(hyper_agent.rank(row_of_pigs(3))) == ["tanager", "datalab", "naive"]
    schema = json.loads((ROOT / "docs/schemas/hyper-agent.schema.json").read_text())
    assert schema == HYPER_AGENT.schema()


def test_training_heeds_its_deadline():
    with pytest.raises(TimeoutError):
        models.errors(made_up(specialists), 0, Deadline.after(1e-9))


def test_a_small_lead_is_found_beneath_large_differences_between_levels():
    def rich_or_poor(pigs, rng):
        riches = rng.randrange(5000)
        return tuple(riches + score // 10 for score in specialists(pigs, rng))

    found = cross_validate(training_on(made_up(rich_or_poor)), in_turn, NEVER)
    assert found.comparisons[0].gain == found.perfect.gain == found.informed.gain > 0


@pytest.mark.parametrize(
    "scores, perfect, informed",
    [
        (((100, 100), (300, 300)), 200, 200),
        (((100, 100), (300, 0)), 50, -50),
        (((100, 100), (100, 100)), 0, 0),
        (((100,), (300,)), 200, None),
    ],
    ids=["skill", "luck", "alike", "one game"],
)
def test_a_perfect_chooser_gains_by_luck_too_and_an_informed_one_only_by_skill(scores, perfect, informed):
    def levels(scores):
        return tuple(Played(str(index), (0.0,) * 24, scores) for index in range(10))

    games = len(scores[0])
    found = validate(
        Training(("a", "b"), ("linear",) * 2, 0, levels(((1,) * games, (0,) * games))), levels(scores)
    )
    assert (found.perfect.gain, found.informed and found.informed.gain) == (perfect, informed)


def test_levels_are_trained_on_and_evaluated_in_the_game_that_is_asked_for():
    levels = [slingproof.game_level([slingproof.game_body("BasicSmall", x=x / 2)]) for x in range(10)]
    trained = slingproof.train_hyper_agent(levels, ["naive", "tanager"], game="phy-q", games=1).hyper_agent
    assert {each.fingerprint for each in trained.training.levels} == {
        fingerprint(in_game(level, "phy-q")) for level in levels
    }
    with pytest.warns(InputWarning, match="trained on it"), pytest.raises(InputError, match="levels are 0"):
        slingproof.evaluate_hyper_agent(trained, levels, game="phy-q")
    with pytest.raises(InputError, match="only to new levels"):
        slingproof.evaluate_hyper_agent(trained, game="phy-q")
    with pytest.raises(InputError, match="chess"):
        slingproof.train_hyper_agent(levels, game="chess")
