import itertools

from hypothesis import given, settings
from hypothesis import strategies as st

from birdsim.errors import NEVER
from birdsim.level import Shot
from formal.cnf import Formula
from reductions.evidence import Entrance, Observation, Run, Survey
from reductions.sat.choices import literal_at
from reductions.sat.differences import differing_run

CLAUSES = st.lists(st.lists(st.sampled_from([1, -1, 2, -2, 3, -3]), max_size=3), max_size=4)
ASSIGNMENTS = list(itertools.product((1, -1), (2, -2), (3, -3)))
SEEN = Observation(
    Survey(6, ("pig",), (), (), True, ()),
    tuple(Entrance(x, 0, Shot(0, x), (), (), True) for x in range(6)),
    (),
)


@settings(max_examples=400)
@given(CLAUSES, st.lists(st.integers(0, 5), min_size=1, max_size=5), st.booleans())
def test_a_game_differs_just_if_no_values_that_it_used_explain_its_end(clauses, game, won):
    formula, used = Formula(3, clauses), set(map(literal_at, game))
    run = Run(tuple(game), (("pig",) * won, *[()] * (len(game) - 1)), True)
    choices = itertools.product(*({v, -v} & used or {0} for v in (1, 2, 3)))
    sure = [
        not any(formula.falsified(values) for values in ASSIGNMENTS if set(choice) - {0} <= set(values))
        for choice in choices
    ]
    whole = sorted(map(abs, map(literal_at, game))) == [1, 2, 3]
    assert bool(differing_run(formula, SEEN, run, NEVER)) == (not any(sure) if won else whole and all(sure))
