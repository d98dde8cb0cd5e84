import itertools
from pathlib import Path

import cnfgen
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF, WCNF, CNFPlus
from sympy.logic import boolalg

import formal
from birdsim.errors import InputError
from formal import Formula, as_formula

CLAUSES = st.lists(st.lists(st.sampled_from([1, 2, 3, 4, -1, -2, -3, -4]), max_size=4), max_size=5)
SYMBOLS = sympy.symbols("a b c d")
MANY = [boolalg.And, boolalg.Or, boolalg.Xor, boolalg.Nand, boolalg.Nor, boolalg.Xnor, boolalg.Equivalent]
EXPRESSIONS = st.recursive(
    st.sampled_from([*SYMBOLS, *SYMBOLS, sympy.true, sympy.false]),
    lambda part: (
        st.builds(boolalg.Not, part)
        | st.builds(boolalg.Implies, part, part)
        | st.builds(boolalg.ITE, part, part, part)
        | st.builds(
            lambda join, parts: join(*parts), st.sampled_from(MANY), st.lists(part, min_size=2, max_size=4)
        )
    ),
    max_leaves=10,
)


@given(CLAUSES)
def test_a_formula_comes_back_from_each_library_as_it_went(clauses):
    unnamed, named = Formula(5, clauses), Formula(5, clauses, "abcde")
    assert as_formula(formal.to_pysat(unnamed)) == as_formula(formal.to_cnfgen(unnamed)) == unnamed
    assert as_formula(formal.to_cnfgen(named)) == named
    assert as_formula(formal.to_numpy(unnamed)).clauses == as_formula(clauses).clauses == unnamed.clauses


@given(EXPRESSIONS)
def test_a_sympy_expression_keeps_its_truth_table_there_and_back(expression):
    formula = as_formula(expression)
    back = formal.to_sympy(formula)
    for assignment in itertools.product(*((v, -v) for v in range(1, formula.variables + 1))):
        values = {sympy.Symbol(formula.name(abs(literal))): literal > 0 for literal in assignment}
        assert (not formula.falsified(assignment)) == bool(expression.subs(values)) == bool(back.subs(values))


def test_a_large_sympy_expression_gets_tseitins_encoding():
    assert as_formula(sympy.Xor(*sympy.symbols("x:16"))).auxiliary == 14


def test_sympy_expressions_nest_up_to_the_limit():
    from formal.conversion import MAX_SYMPY_DEPTH

    a, b, *_ = SYMBOLS
    expression = a
    for _ in range(MAX_SYMPY_DEPTH):
        expression = boolalg.ITE(b, expression, a, evaluate=False)
    assert as_formula(expression).names[:2] == ("a", "b")
    with pytest.raises(InputError, match="nests"):
        as_formula(boolalg.ITE(b, expression, a, evaluate=False))


@pytest.mark.parametrize(
    "source",
    [
        ((1, -2), [3]),
        [{-2, 1}, range(3, 4)],
        [np.array([1, -2]), [np.int8(3)]],
        np.array([[1, -2, 0], [3, 0, 0]]),
        np.array([[1.0, -2.0], [3.0, 0.0]]),
        np.array([[1, -2], [3]], dtype=object),
        CNF(from_clauses=[[1, -2], [3]]),
        cnfgen.CNF([[1, -2], [3]]),
    ],
)
def test_clauses_are_read_from_any_container(source):
    assert as_formula(source) == Formula(3, [[1, -2], [3]])


@pytest.mark.parametrize(
    "source", [None, 3, True, b"x", {"x": 1}, [1, -2], ["x", "y"], [["x"]], [[True]], np.arange(3), WCNF()]
)
def test_anything_else_is_a_type_error_that_names_what_is_accepted(source):
    with pytest.raises(TypeError, match=r"Formula.*string.*Path.*numpy.*python-sat.*CNFgen.*sympy"):
        as_formula(source)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1], [2, 0]], r"clause 2: .*\b0\b.*literal"),
        (np.array([[1, 0, 2]]), r"clause 1: .*\b0\b.*literal"),
        ([[1.5]], r"clause 1: .*1\.5.*literal"),
        ([[float("nan")]], "clause 1: nan"),
        ([[float("inf")]], "clause 1: inf"),
        ([[2**31]], "too large"),
        ("examples/paper.cnf", r"Path\('examples/paper.cnf'\)"),
        ("p cnf 1 1\n1 0", "parse_dimacs"),
        (Path("missing.cnf"), "missing.cnf"),
        (SYMBOLS[0] & (SYMBOLS[1] > 1), "'b > 1'.*propositional"),
        (SYMBOLS[0] & sympy.Dummy("a"), "different.*symbols"),
        (CNFPlus(from_string="p cnf+ 2 1\n1 2 <= 1\n"), "cardinality"),
    ],
)
def test_a_bad_formula_of_a_good_type_is_refused_with_its_cause(source, message):
    with pytest.raises(InputError, match=message):
        as_formula(source)


def test_a_proof_is_checked_as_lines_as_text_and_as_a_file(tmp_path):
    pigeons, file = cnfgen.PigeonholePrinciple(4, 3), tmp_path / "proof.drat"
    proof = formal.solve_sat(pigeons).proof
    formal.write_drat(proof, file)
    for each in proof, list(proof), file, file.read_text():
        formal.check_drat(pigeons, each)
        with pytest.raises(formal.InvalidProof):
            formal.check_drat(cnfgen.PigeonholePrinciple(4, 4), each)
    file.write_bytes(b"a\x02\x00")
    with pytest.raises(InputError, match="textual DRAT"):
        formal.check_drat(pigeons, file)
    with pytest.raises(TypeError, match="strings"):
        formal.check_drat(pigeons, None)
