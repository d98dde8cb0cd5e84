import random

import pytest

from bench.instances import drawn, every
from birdsim.errors import Deadline, InputError, InputWarning, OutOfTime
from formal.cnf import Formula
from formal.dimacs import parse_qdimacs
from formal.games.prefix import parse_quantified
from formal.games.qbf import QuantifiedFormula
from formal.games.qbf_solver import QbfSolver


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 1\na 3 0\ne 1 0\n1 -3 0\n",
        "\ufeffc hello\r\np cnf 3 1\r\n A\t3 0 c outer\r\n\r\nc between\r\n"
        "e 0\r\ne1 0\r\n1\r\n-3 0\r\n%\r\n0\r\n",
        "p cnf 3 1\na 3 0 e 1 0\n1 -3",
    ],
)
def test_qdimacs_reads_however_it_is_saved_and_free_variables_go_outermost(text):
    assert str(parse_qdimacs(text)) == "∃x2 ∀x3 ∃x1: (x1 ∨ ¬x3)"


def test_a_quantified_variable_beyond_the_header_is_kept_with_a_warning():
    with pytest.warns(InputWarning, match="declares 1 variables"):
        assert str(parse_qdimacs("p cnf 1 1\na 2 0\n0\n")) == "∃x1 ∀x2: ⊥"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 1\na 1 0\ne 1 0\n1 0", "line 3: .*variable 1.*twice"),
        ("p cnf 2 1\n1 0\na 1 0", "line 3: .*quantifier.*clause"),
        ("a 1 0\np cnf 2 1\n1 0", "line 2: .*header.*quantifier"),
        ("p cnf 2 1\na 1\n2 0\n1 0", "line 2: .*quantifier.*end.*0"),
        ("p cnf 2 1\na -1 0\n1 0", "line 2: .*'-1'.*variable"),
        ("p cnf 2 1\na 1 0 2 0", "line 2: '2' follows the 0"),
        ("p cnf 2 1\na 1 0\n", "truncated"),
        ("p cnf 2 1\na 1 0\nd 2 1 0\n1 0", "line 3: .*DQDIMACS"),
    ],
)
def test_a_doubtful_prefix_is_an_error(text, message):
    with pytest.raises(InputError, match=message):
        parse_qdimacs(text)


@pytest.mark.parametrize(
    "text",
    [
        "exists x forall y z: x | ~y | w",
        "∃x∀y∀z(x ∨ ¬y ∨ w)",
        "Exists x. ForAll y, z. x or not y or w",
        r"$\exists x\, \forall y \forall z \left( x \lor \neg y \lor w \right)$",
    ],
)
def test_a_prefix_may_be_spelt_in_many_ways(text):
    formula = parse_quantified(text)
    assert str(formula) == "∃w ∃x ∀y ∀z: (x ∨ ¬y ∨ w)"
    assert parse_quantified(str(formula)) == formula


def test_names_that_look_like_part_of_a_prefix_stay_names():
    assert str(parse_quantified("∀ x_{1,2} forall_: x_{1,2} | existsy")).startswith(
        "∃existsy ∀x_{1,2} ∀forall_:"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("forall x x | y", "column 12: .*prefix.*formula"),
        ("forall : x", "column 1: .*'forall'.*variable"),
        ("∀x ∃x: x", "column 5: .*'x'.*twice"),
        ("∀x: x | ∃y (y)", "column 9: .*'∃'.*inside"),
        ("∀x: x | | y", "column 9: .*variable"),
        ("∀x: x, y", "column 6: .*','.*operator"),
        ("∀x:", r"\bend\b"),
    ],
)
def test_a_prefix_that_could_be_misread_is_an_error(text, message):
    with pytest.raises(InputError, match=message):
        parse_quantified(text)


def test_a_prefix_must_bind_each_variable_once():
    with pytest.raises(InputError, match=r"1 to 2.*once"):
        QuantifiedFormula(Formula(2, ()), (1, 1))


def by_definition(formula, literals=()):
    if len(literals) == len(formula.order):
        return not formula.matrix.falsified(literals)
    variable = formula.order[len(literals)]
    combine = all if variable in formula.universal else any
    return combine(by_definition(formula, (*literals, sign * variable)) for sign in (1, -1))


def test_the_solver_agrees_with_the_definition():
    rng = random.Random(0)
    for formula in [*every("abed", 3, 2), *(drawn("abed", rng, 7, rng.randint(2, 9)) for _ in range(300))]:
        assert QbfSolver(formula).holds() == by_definition(formula), str(formula)


def test_the_solver_hands_large_propositional_parts_to_sat():
    chain = " & ".join(f"(x{i} <-> x{i + 1})" for i in range(30))
    assert QbfSolver(parse_quantified(f"{chain} & (x0 <-> x30)")).holds()
    assert not QbfSolver(parse_quantified(f"{chain} & (x0 <-> ~x30)")).holds()
    with pytest.raises(OutOfTime):
        QbfSolver(parse_quantified("x"), Deadline(0)).holds()
