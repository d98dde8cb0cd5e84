"""Between a `Formula` and the objects that other libraries keep formulas in.

An object can only be a library's if that library is loaded already, so none is imported to recognise it.
"""

import numbers
import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from birdsim.errors import InputError
from formal.cnf import Admit, Clause, Formula
from formal.dimacs import MAX_NUMBER, read_dimacs
from formal.expression import cnf_of, parse_expression
from formal.notation import quote
from formal.syntax import Node, in_natural_order

# `Any` stands for the classes of python-sat, CNFgen, sympy and numpy, which are not imported.
FormulaLike: TypeAlias = Formula | str | os.PathLike[str] | Sequence[Iterable[int]] | Any

MAX_SYMPY_DEPTH = 150  # operators within operators; each costs up to three of Python's 1000 stack frames

_ACCEPTED = (
    "a Formula, a string such as '(x | ~y) & z', the Path of a DIMACS file, a list or numpy array of "
    "clauses such as [[1, -2], [3]], a python-sat or CNFgen CNF, or a sympy expression"
)
_FILE_NAME = re.compile(r".*\.(cnf|dimacs|qdimacs|txt|gz|bz2|xz)", re.IGNORECASE)
_HEADER = re.compile(r"^p +cnf +\d", re.MULTILINE)


def as_formula(source: FormulaLike, *, admit: Admit | None = None) -> Formula:
    """Turn any of the usual ways to hold a formula into a `Formula`. Whatever takes a formula calls this.

    Args:
        source: A `Formula`; a string, which is an expression; the `Path` of a DIMACS file; a list of clauses;
            a numpy array with a clause in each row, padded with zeros; a python-sat or CNFgen `CNF`; or a
            sympy expression.
        admit: Raises `InputError` for numbers of variables, clauses and literals that are too much. A file
            is then refused at its header, and an expression gets Tseitin's encoding.

    Returns:
        The formula, with its clauses in their order, and with the names of its variables if it has any.

    Raises:
        TypeError: If `source` is none of these.
        InputError: If it is, but does not hold a propositional formula.

    Examples:
        >>> import formal
        >>> import sympy
        >>> x, y = sympy.symbols("x y")
        >>> print(formal.as_formula(x >> y), formal.as_formula([[1, -2], [3]]))
        (¬x ∨ y) (x1 ∨ ¬x2) ∧ (x3)
    """
    if isinstance(source, Formula):
        return source
    if isinstance(source, str):
        check_is_no_file(source)
        return parse_expression(source, admit=admit)
    if isinstance(source, os.PathLike):
        return read_dimacs(source, admit)
    if isinstance(source, list | tuple):
        return _from_clauses(source)
    if _is(source, "numpy", "ndarray"):
        return _from_array(source)
    if _is(source, "pysat.formula", "CNF"):
        return _from_pysat(source)
    if _is(source, "cnfgen.formula.basecnf", "BaseCNF"):
        return _from_cnfgen(source)
    if _is(source, "sympy.logic.boolalg", "Boolean"):
        reader = _SympyReader()
        return cnf_of(reader.node(source, 0), in_natural_order(reader.symbols), admit=admit)
    raise _not_a_formula(type(source).__name__)


def check_is_no_file(text: str) -> None:
    """A string is always an expression. Raise `InputError` for one that was meant as a file or its text."""
    if _FILE_NAME.fullmatch(text):
        raise InputError(f"a string is read as an expression; for the file, give Path({text!r:.200})")
    if _HEADER.search(text):
        raise InputError("a string is read as an expression; read DIMACS text with formal.parse_dimacs")


def to_sympy(formula: FormulaLike) -> Any:
    """Convert a formula to sympy.

    Args:
        formula: Anything that `as_formula` takes.

    Returns:
        An `And` of `Or`s over symbols with the variables' names. Sympy sorts them, and drops repeats.

    Raises:
        InputError: If two variables have the same name.

    Examples:
        >>> import formal
        >>> formal.to_sympy("(x -> y) & x")
        x & (y | ~x)
    """
    import sympy

    cnf = as_formula(formula)
    if len(set(cnf.names)) < len(cnf.names):
        raise InputError("two variables have the same name, and sympy would take them for one")

    def literal(number: int) -> Any:
        symbol = sympy.Symbol(cnf.name(abs(number)))
        return symbol if number > 0 else ~symbol

    return sympy.And(*(sympy.Or(*map(literal, clause)) for clause in cnf.clauses))


def to_cnfgen(formula: FormulaLike) -> Any:
    """Convert a formula to CNFgen, which has to be installed.

    Args:
        formula: Anything that `as_formula` takes.

    Returns:
        A `cnfgen.CNF` with the same variables, names and clauses.

    Raises:
        ModuleNotFoundError: Without CNFgen.

    Examples:
        >>> import formal
        >>> cnf = formal.to_cnfgen("(x -> y) & x")
        >>> list(cnf.all_variable_labels()), list(cnf.clauses())
        (['x', 'y'], [[-1, 2], [1]])
    """
    import cnfgen

    ours, theirs = as_formula(formula), cnfgen.CNF()
    for name in ours.names:
        theirs.new_variable(name)
    theirs.update_variable_number(ours.variables)
    theirs.add_clauses_from(map(list, ours.clauses))
    return theirs


def to_numpy(formula: FormulaLike) -> Any:
    """Convert a formula to a numpy array.

    Args:
        formula: Anything that `as_formula` takes.

    Returns:
        An array of integers with a clause in each row. Short clauses are padded with zeros.

    Raises:
        InputError: If `formula` cannot be read.

    Examples:
        >>> import formal
        >>> formal.to_numpy("(x -> y) & x").tolist()
        [[-1, 2], [1, 0]]
    """
    import numpy as np

    clauses = as_formula(formula).clauses
    array = np.zeros((len(clauses), max(map(len, clauses), default=0)), np.int64)
    for row, clause in zip(array, clauses, strict=True):
        row[: len(clause)] = clause
    return array


def _is(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _not_a_formula(what: str) -> TypeError:
    return TypeError(f"a formula must be {_ACCEPTED}; not {what}")


def _from_clauses(rows: Iterable[Any], variables: int = 0, names: Sequence[str] = ()) -> Formula:
    clauses = tuple(_clause(row, number) for number, row in enumerate(rows, 1))
    used = max((abs(literal) for clause in clauses for literal in clause), default=0)
    if used > MAX_NUMBER:
        raise InputError(f"a literal is too large; keep numbers within {MAX_NUMBER}")
    return Formula(max(variables, used), clauses, tuple(names))


def _clause(row: Any, number: int) -> Clause:
    if _is(row, "numpy", "ndarray"):
        row = row.tolist()
    if not isinstance(row, list | tuple | set | frozenset | range):
        raise _not_a_formula(f"a list whose clause {number} is of type {type(row).__name__}")
    for literal in row:
        if isinstance(literal, bool) or not isinstance(literal, numbers.Real):
            raise _not_a_formula(f"a list whose clause {number} holds a {type(literal).__name__}")
        if literal % 1 != 0:  # numpy reads a file of whole numbers as floats
            raise InputError(f"clause {number}: {literal} is not a literal; write whole numbers")
    literals = map(int, row)
    return tuple(
        sorted(literals, key=lambda n: (abs(n), n)) if isinstance(row, set | frozenset) else literals
    )


def _from_array(array: Any) -> Formula:
    if array.ndim != 2 and not (array.ndim == 1 and (array.dtype == object or not array.size)):
        raise _not_a_formula(f"an array of shape {array.shape}")
    rows = array.tolist()
    if array.ndim == 2 and array.dtype.kind in "iuf":
        for row in rows:
            while row and row[-1] == 0:
                row.pop()
    return _from_clauses(rows)


def _from_pysat(cnf: Any) -> Formula:
    if getattr(cnf, "atmosts", None):
        raise InputError("the CNFPlus has cardinality constraints; make clauses of them with pysat.card")
    return _from_clauses(cnf.clauses, int(cnf.nv))


def _from_cnfgen(cnf: Any) -> Formula:
    count = cnf.number_of_variables()
    labels = [str(label) for label in cnf.all_variable_labels()]
    telling = len(set(labels)) == count and labels != [f"x{n + 1}" for n in range(count)]
    return _from_clauses(cnf.clauses(), count, labels if telling else ())


class _SympyReader:
    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self.nodes: dict[int, Node] = {}  # by identity: an expression may share its parts many times over

    def node(self, expression: Any, depth: int) -> Node:
        if id(expression) in self.nodes:
            return self.nodes[id(expression)]
        if depth > MAX_SYMPY_DEPTH:
            raise InputError(f"the sympy expression nests more than {MAX_SYMPY_DEPTH} deep")
        kind = type(expression).__name__
        if _is(expression, "sympy", "Symbol"):
            if self.symbols.setdefault(expression.name, expression) != expression:
                raise InputError(f"two different sympy symbols are called {quote(expression.name)}")
            found = Node("name", name=expression.name)
        elif kind in _SYMPY_OPERATORS:
            found = _SYMPY_OPERATORS[kind](*[self.node(each, depth + 1) for each in expression.args])
        else:
            raise InputError(
                f"{quote(str(expression))} in the sympy expression is not propositional; "
                "use symbols, And, Or, Not, Xor, Implies, Equivalent and ITE"
            )
        self.nodes[id(expression)] = found
        return found


def _joined(kind: str, *operands: Node) -> Node:
    """Sympy can be told not to evaluate, and then leaves operators with one operand or none."""
    if len(operands) > 1:
        return Node(kind, operands)
    return operands[0] if operands else Node("true" if kind == "and" else "false")


def _not(operand: Node) -> Node:
    return Node("not", (operand,))


_SYMPY_OPERATORS: dict[str, Any] = {
    "BooleanTrue": lambda: Node("true"),
    "BooleanFalse": lambda: Node("false"),
    "Not": _not,
    "And": lambda *parts: _joined("and", *parts),
    "Or": lambda *parts: _joined("or", *parts),
    "Xor": lambda *parts: _joined("xor", *parts),
    "Nand": lambda *parts: _not(_joined("and", *parts)),
    "Nor": lambda *parts: _not(_joined("or", *parts)),
    "Xnor": lambda *parts: _not(_joined("xor", *parts)),
    "Implies": lambda *parts: Node("implies", parts),
    # All have one value, which for three or more is not what a chain of ↔ says.
    "Equivalent": lambda *parts: _joined("and", *(Node("iff", (parts[0], part)) for part in parts[1:])),
    "ITE": lambda test, yes, no: Node("and", (Node("implies", (test, yes)), Node("or", (test, no)))),
}
