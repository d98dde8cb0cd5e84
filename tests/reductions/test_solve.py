import itertools
import re

import pytest
from msgspec.structs import replace

from birdsim.level import Body, Level, Shot
from birdsim.shapes import Circle
from formal.cnf import Formula
from formal.dimacs import parse_dimacs
from formal.sat import decide
from slingproof import extract, reduce, replay, solve, verify
from tests.reductions import sabotage
from tests.reductions.sabotage import FORMULA, LEVEL

CONTRADICTION = Formula(2, [[1], [-1]])
OPEN_FIELD = Level(bodies=[Body(kind="pig", y=0.3, shape=Circle(0.3))])


def test_extract_reads_the_formula_back_without_annotations():
    extraction = extract(replace(LEVEL, annotations={}))
    assert parse_dimacs(extraction.dimacs()) == Formula(3, FORMULA.clauses)
    assert not extraction.doubts


@pytest.mark.parametrize(
    ("birds", "clauses"), list(itertools.product([1, 2], [[[1], [2]], [[1, 2], [1, -3]]]))
)
def test_the_extracted_cnf_counts_the_birds(birds, clauses):
    level = replace(reduce(Formula(3, clauses)).level, birds=["red"] * birds)
    winnable = birds == 2 or clauses[0] == [1, 2]
    assert (decide(extract(level).formula).model is not None) == winnable
    assert solve(level).verdict == ("solved" if winnable else "infeasible")


def test_solve_finds_shots_that_replay():
    level = replace(LEVEL, annotations={})
    solution = solve(level)
    assert (solution.verdict, solution.birds_used) == ("solved", 3)
    assert replay(level, solution.shots).verdict == "won"


def test_an_unsatisfiable_level_is_infeasible():
    solution = solve(reduce(CONTRADICTION).level)
    assert (solution.verdict, solution.basis, solution.shots) == ("infeasible", "proved", None)
    assert re.search(r"Assumed.*model", solution.reason)


def test_a_trigger_that_is_only_pushed_never_makes_a_level_unwinnable():
    level = sabotage.rams()
    assert replay(level, [Shot(1, 14)]).verdict == "won"
    assert solve(level).verdict != "infeasible"
    assert verify(Formula(1, [[]]), level).verdict != "verified"
    assert "ram0 can move" in extract(level).doubts[0]


def test_solve_exploits_a_variable_that_gives_both_values():
    assert solve(sabotage.two_balls(reduce(CONTRADICTION).level)).verdict == "solved"


@pytest.mark.parametrize("level", [OPEN_FIELD, sabotage.pig_added()])
def test_a_pig_that_other_shots_could_reach_never_makes_it_infeasible(level):
    solution = solve(level, budget=20)
    assert solution.verdict == "unknown" or replay(level, solution.shots).verdict == "won"


def test_a_level_without_birds_is_infeasible_and_one_without_pigs_solved():
    assert solve(replace(OPEN_FIELD, birds=[])).verdict == "infeasible"
    assert solve(Level(bodies=[])).shots == ()


def test_extract_says_when_its_cnf_is_not_the_whole_story():
    assert "stray" in extract(sabotage.pig_added()).doubts[0]
    assert "only the" in extract(OPEN_FIELD).doubts[0]


def test_a_time_out_is_unknown():
    assert solve(LEVEL, timeout=1e-6).verdict == "unknown"
    with pytest.raises(TimeoutError):
        extract(LEVEL, timeout=1e-6)


def test_a_level_is_not_verified_for_birds_that_terrain_does_not_keep_out():
    level = replace(reduce(CONTRADICTION).level, birds=["black"])
    assert verify(CONTRADICTION, level).verdict != "verified"
