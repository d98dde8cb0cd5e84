import contextlib
import itertools
import warnings

import cnfgen
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from birdsim.errors import InputError, InputWarning
from formal.cnf import Formula
from formal.deciding import solve_qbf, solve_sat
from formal.expression import parse_expression
from formal.games.g2 import parse_g2
from formal.games.prefix import parse_quantified
from formal.syntax import MAX_DEPTH

MEANINGS = {
    "&": lambda a, b: a and b,
    "|": lambda a, b: a or b,
    "⊕": lambda a, b: a != b,
    "->": lambda a, b: b or not a,
    "<->": lambda a, b: a == b,
}
TREES = st.recursive(
    st.sampled_from([*"abcdabcd", "true", "false"]),
    lambda tree: (
        st.tuples(st.just("~"), tree)
        | st.tuples(st.sampled_from(list(MEANINGS)), tree, tree)
        | st.tuples(st.sampled_from(list(MEANINGS)), tree, tree, tree)
    ),
    max_leaves=12,
)


def written(tree):
    if isinstance(tree, str):
        return tree
    operator, *operands = tree
    return f"~{written(operands[0])}" if operator == "~" else f"({operator.join(map(written, operands))})"


def value(tree, true_names):
    if isinstance(tree, str):
        return tree == "true" or tree in true_names
    operator, first, *rest = tree
    if operator == "~":
        return not value(first, true_names)
    right = rest[0] if len(rest) == 1 else (operator, *rest)
    return MEANINGS[operator](value(first, true_names), value(right, true_names))


@pytest.mark.parametrize(
    "text",
    [
        "(x ∨ ¬y) ∧ z",
        "(x | ~y) & z",
        "[x || !y] && {z}",
        "(x OR NOT y) and z",
        r"(x \/ -y) /\ z",
        r"$\left(x \lor \neg y\right) \land z$",
        "(x \\vee \\lnot y)\n\\wedge z",
    ],
)
def test_every_notation_gives_the_same_formula(text):
    assert parse_expression(text) == Formula(3, [[1, -2], [3]], ["x", "y", "z"])


def test_variables_are_numbered_in_natural_order():
    assert parse_expression("y | x10 | x₃ | x2 | λ | order").names == ("order", "x2", "x₃", "x10", "y", "λ")


def test_braces_round_a_subscript_do_not_make_another_variable():
    assert parse_expression("x_{1} | x_1 | p_{1,2}").names == ("p_{1,2}", "x_1")


@pytest.mark.parametrize(
    "formula", [Formula(0, []), Formula(0, [[]]), Formula(2, [[2, 1, 1, -1], [], [2], [2]], ["a", "b"])]
)
def test_cnf_is_kept_literal_for_literal(formula):
    assert parse_expression(str(formula)) == formula


def test_a_flat_formula_may_have_thousands_of_clauses():
    formula = Formula(3000, [[variable, -1] for variable in range(1, 3001)])
    assert parse_expression(str(formula)).clauses == formula.clauses


def test_operators_bind_in_the_usual_order():
    bracketed = parse_expression("a <-> (b -> (c | (f xor ((~d) & e))))")
    assert parse_expression("a <-> b -> c | f xor ~d & e") == bracketed


@settings(max_examples=150)
@given(TREES)
def test_the_cnf_has_the_truth_table_of_the_expression(tree):
    formula = parse_expression(written(tree))
    for assignment in itertools.product(*((v, -v) for v in range(1, formula.variables + 1))):
        assert (not formula.falsified(assignment)) == value(tree, set(map(formula.name, assignment)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "column 1: .*variable"),
        ("x &", "column 4: .*the end"),
        ("x y", "column 3: .*operator"),
        ("x & (y", "column 5: .*never closed"),
        ("(x]", "column 3: expected '\\)'"),
        ("x)", "column 2: .*closes nothing"),
        ("x ^ y", "column 3: .*xor"),
        ("x & y >> z", "column 7: .*add brackets"),
        ("x >> y >> z", "column 3: .*add brackets"),
        ("x <- y", "column 3: .*backwards"),
        ("x xor", "column 6: .*the end"),
        ("{x}^y", "column 4: .*xor"),
        ("x | 1", "column 5: .*number"),
        ("x | ȳ", "column 5: the bar"),
        ("x &\n y ?", "line 2, column 4"),
        ("__import__('os')", "column 12"),
    ],
)
def test_an_error_gives_its_column(text, message):
    with pytest.raises(InputError, match=message):
        parse_expression(text)


def test_nesting_works_up_to_the_limit_and_is_refused_beyond():
    deepest = "~(a <-> b -> c | a xor d & " * MAX_DEPTH + "a" + ")" * MAX_DEPTH
    assert parse_expression(deepest).names[:4] == parse_expression(deepest, tseitin=True).names[:4]
    assert parse_expression("~" * 5001 + "a").clauses == ((-1,),)
    with pytest.raises(InputError, match="nest"):
        parse_expression(f"({deepest})")


def test_an_exponential_cnf_gets_tseitins_encoding_unless_that_is_forbidden():
    text = " | ".join(f"a{n} & b{n}" for n in range(40))
    formula = parse_expression(text)
    assert (formula.variables, formula.auxiliary, len(formula.clauses)) == (120, 40, 121)
    with pytest.raises(InputError, match="more than 10,000 clauses"):
        parse_expression(text, tseitin=False)


@settings(max_examples=200)
@given(TREES)
def test_each_model_has_one_extension_in_tseitins_encoding_and_no_other_assignment_has_any(tree):
    formula = parse_expression(written(tree), tseitin=True)
    own = formula.variables - formula.auxiliary
    for assignment in itertools.product(*((v, -v) for v in range(1, own + 1))):
        extended = formula.extended(assignment)
        assert sorted(map(abs, extended)) == list(range(1, formula.variables + 1))
        assert formula.restricted(extended) == assignment
        assert (not formula.falsified(extended)) == value(tree, set(map(formula.name, assignment)))
        others = [*formula.clauses, *zip(assignment), tuple(-literal for literal in extended)]
        assert solve_sat(others).model is None


def test_tseitins_encoding_keeps_clauses_and_shares_gates_and_avoids_the_authors_names():
    assert parse_expression("(a | ~b) & c", tseitin=True) == parse_expression("(a | ~b) & c")
    formula = parse_expression("(t1 & b | c) & (b & t1 | d)", tseitin=True)
    assert formula.names == ("b", "c", "d", "t1", "tt1")


def test_auxiliary_variables_are_quantified_innermost():
    xs = [f"x{n}" for n in range(15)]
    parity = " xor ".join([*xs, "y"])
    formula = parse_quantified(f"forall unused {' '.join(xs)} exists y: {parity} xor free")
    names = [formula.matrix.name(variable) for variable in formula.order]
    assert names == ["free", "unused", *xs, "y", *(f"t{n}" for n in range(1, 16))]
    assert solve_qbf(formula)
    assert not solve_qbf(f"exists y forall {' '.join(xs)}: {parity}")


def test_a_game_takes_xor_but_never_auxiliary_variables():
    game = parse_g2("player: a b; player wins: a xor b; opponent wins: false")
    assert set(map(frozenset, game.player_wins)) == {frozenset({1, -2}), frozenset({-1, 2})}
    xs = [f"x{n}" for n in range(18)]
    with pytest.raises(InputError, match=r"line 1, column \d+: .*multiplying"):
        parse_g2(f"player: {' '.join(xs)}; player wins: {' xor '.join(xs)}; opponent wins: false")


@pytest.mark.parametrize(
    ("plain", "spellings"),
    [
        ("~(x <-> y)", r"xor XOR ⊕ ⊻ \oplus"),
        ("x -> y", r"==> --> >> ⊃ implies \supset \Longrightarrow"),
        ("x <-> y", r"≡ iff <==> <--> \equiv"),
    ],
)
def test_every_spelling_of_an_operator_means_the_same(plain, spellings):
    assert {parse_expression(f"x {sign} y") for sign in spellings.split()} == {parse_expression(plain)}


def test_the_word_for_an_operator_is_a_name_where_an_operand_stands():
    assert parse_expression("iff & xor & implies").names == ("iff", "implies", "xor")


@pytest.mark.parametrize(
    "text",
    [
        r"(\overline{x}_1 \lor x_2) \land x_1",
        r"(\bar{x}_{1} \lor x_{2}) \land {x_1}",
        r"\[ (\bar x_1 \lor x_2) \land x_1 \]",
        r"\overline{x_1 \land \overline{x_2}} \land x_1",
    ],
)
def test_a_bar_negates(text):
    assert parse_expression(text) == Formula(2, [[-1, 2], [1]], ["x_1", "x_2"])


@pytest.mark.parametrize(
    "cnf",
    [
        cnfgen.PigeonholePrinciple(3, 2),
        cnfgen.OrderingPrinciple(3),
        cnfgen.XorSubstitution(cnfgen.PigeonholePrinciple(2, 2), 2),
        cnfgen.CNF([range(-12, 0), []]),
        cnfgen.CNF(),
    ],
)
def test_cnfgens_latex_is_read_clause_for_clause(cnf):
    assert parse_expression(cnf.to_latex()).clauses == tuple(map(tuple, cnf.clauses()))


@pytest.mark.parametrize("text", ["x₁ ∧ ¬x1", "x_1 & ~x1", "x & ~\N{CYRILLIC SMALL LETTER HA}", "∀x₁: x1"])
def test_names_that_look_alike_get_a_warning(text):
    with pytest.warns(InputWarning, match=r"look alike.*two variables"):
        assert parse_quantified(text).matrix.variables == 2


def test_names_that_differ_to_the_eye_get_none():
    assert parse_expression("x | X | x_1_2 | x_12 | α | a").variables == 6  # noqa: RUF001


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from([*"xy_²1{}()~&|\\ ", "->", "<->", "xor", "\\bar"]) | st.text(max_size=2)).map(
        "".join
    )
)
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
        parse_expression(text)
