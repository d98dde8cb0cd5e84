import math
import random

import pytest

from bench.structures import FAMILIES
from slingproof import Box, Circle, InputError, Level, stability
from tests.formal.statics import cases
from tests.formal.statics.cases import box


def score(level, **options):
    return stability(level, score=True, **options).score


def test_a_centred_load_scores_one_and_free_fall_minus_one():
    assert score(Level(bodies=[box("a", 0, 0, 1, 1)])) == 1
    assert score(Level(bodies=[box("a", 0, 1, 1, 1)])) == pytest.approx(-1)
    assert score(cases.between_walls()) == pytest.approx(-1)
    assert score(Level(bodies=[])) == 1


def test_an_overhang_scores_by_its_distance_from_the_edge():
    assert score(cases.overhang(0.4)) == pytest.approx(0.1 / 0.3)
    lever, gyration = 0.1, (1 + 0.2**2) / 12
    hinged = lever / math.sqrt(gyration + lever**2 + 0.1**2)
    assert score(cases.overhang(0.6)) == pytest.approx(-hinged, abs=1e-4)


def test_a_sliding_block_needs_the_help_that_friction_does_not_give():
    beyond = math.radians(40) - math.atan(0.6)
    assert score(cases.incline(40, Box(2, 0.5))) == pytest.approx(-math.sin(beyond), abs=1e-4)


@pytest.mark.parametrize(
    ("build", "threshold", "step"),
    [
        (cases.overhang, 0.5, 0.02),
        (lambda share: cases.harmonic(3, share), 1, 0.02),
        (lambda degrees: cases.incline(degrees, Box(2, 0.5)), math.degrees(math.atan(0.6)), 1),
        (cases.ladder, math.degrees(math.atan(0.64 / 1.2)), -1),
        (cases.four_with_counterweights, (15 - 4 * math.sqrt(2)) / 8, 0.01),
    ],
)
def test_the_score_passes_through_zero_without_a_jump(build, threshold, step):
    scores = [score(build(threshold + share * step)) for share in (-1, -0.3, -0.01, 0.01, 0.3, 1)]
    assert scores == sorted(scores, reverse=True)
    assert 0 < scores[2] < scores[0] / 20
    assert scores[-1] / 20 < scores[3] < 0


@pytest.mark.parametrize("family", FAMILIES)
def test_the_sign_is_the_verdict(family):
    for seed in range(30):
        result = stability(FAMILIES[family][0](random.Random(seed)), score=True)
        sign = (result.score > 0) - (result.score < 0)
        assert sign == {"stable": 1, "unstable": -1, "unknown": 0}[result.verdict]
        assert abs(result.score) <= 1


def test_a_knife_edge_scores_zero_and_says_so():
    result = stability(cases.overhang(0.5), score=True)
    assert (result.verdict, result.basis, result.score) == ("unknown", None, 0)
    assert "threshold" in result.reason


def test_a_disc_on_a_floor_scores_above_zero_even_without_friction():
    assert score(cases.incline(0, Circle(1)), friction=0) > 0


def test_a_level_that_only_the_simulator_topples_scores_below_zero():
    result = stability(Level(bodies=[box("a", 0, 0, 1, 1), box("b", 0, 0.4, 1, 1)]), score=True)
    assert (result.verdict, result.basis) == ("unstable", "simulated")
    assert result.score < 0


def test_the_score_comes_only_when_asked_for_and_only_from_the_lp():
    assert stability(cases.overhang(0.4)).score is None
    with pytest.raises(InputError, match=r"score.*\blp\b"):
        stability(cases.overhang(0.4), score=True, method="simulation")
