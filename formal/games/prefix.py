"""Quantifiers in front of a formula as a lecturer writes it: `exists x forall y, z: ...` or `∃x ∀y (...)`."""

import re

from formal.cnf import Admit
from formal.expression import cnf_of
from formal.games.qbf import QuantifiedFormula
from formal.notation import Token, error_at, quote, tokenize
from formal.syntax import parse_tree

_MARK = re.compile(
    r"(?P<forall>∀|(?:\\|\b)forall\b)|(?P<exists>∃|(?:\\|\b)exists\b)|(?P<stop>[:.])|(?P<comma>,)"
    r"|_\{[\w,]+\}|\\,",  # these commas are part of a name, or of LaTeX's thin space
    re.IGNORECASE,
)
_QUANTIFIERS = ("forall", "exists")


def parse_quantified(text: str, admit: Admit | None = None) -> QuantifiedFormula:
    """Read a formula with quantifiers in front of it. The prefix governs all that follows it.

    Args:
        text: Blocks such as `forall x y` or `∃z`, a colon, and text as for `parse_expression`.
        admit: As for `parse_expression`.

    Returns:
        The formula in prenex CNF. Free variables are existential and outermost, and those of Tseitin's
        encoding are existential and innermost.

    Raises:
        InputError: With the column, if the text is no such formula.

    Examples:
        >>> import formal
        >>> print(formal.parse_quantified("forall x exists y: x <-> y"))
        ∀x ∃y: (¬x ∨ y) ∧ (x ∨ ¬y)
    """
    marks = [Token(mark.lastgroup, mark[0], mark.start()) for mark in _MARK.finditer(text) if mark.lastgroup]
    unmarked = _MARK.sub(lambda mark: " " * len(mark[0]) if mark.lastgroup else mark[0], text)
    *words, _ = tokenize(unmarked)
    ahead = [Token("end", "", len(text.rstrip())), *sorted(marks + words, key=lambda token: -token.offset)]
    bound: dict[str, bool] = {}
    while ahead[-1].kind in _QUANTIFIERS:
        _read_block(text, ahead, bound)
    for token in reversed(ahead):
        if token.kind in _QUANTIFIERS:
            raise error_at(text, token.offset, f"{token.text!r} is inside the formula; move it to the front")
    start = ahead[-1].offset
    tree, used = parse_tree(re.sub(r".", " ", text[:start]) + text[start:])  # errors keep their columns
    names = tuple(dict.fromkeys((*used, *bound)))
    numbers = {name: number for number, name in enumerate(names, 1)}
    matrix = cnf_of(tree, names, admit=admit)
    return QuantifiedFormula.closing(matrix, {numbers[name]: bound[name] for name in bound})


def _read_block(text: str, ahead: list[Token], bound: dict[str, bool]) -> None:
    quantifier = ahead.pop()
    if ahead[-1].kind != "name":
        raise error_at(text, quantifier.offset, f"{quantifier.text!r} needs a variable after it")
    block = []
    while ahead[-1].kind in ("name", "comma"):
        block.append(ahead.pop())
    if ahead[-1].kind == "stop":
        ahead.pop()
    elif ahead[-1].kind not in (*_QUANTIFIERS, "open", "not"):
        advice = "write ':' between them, as in 'forall x exists y: x | y'"
        raise error_at(text, ahead[-1].offset, f"the prefix and the formula run together; {advice}")
    for token in block:
        if token.text in bound:
            raise error_at(text, token.offset, f"{quote(token.text)} is quantified twice; rename one")
        if token.kind == "name":
            bound[token.text] = quantifier.kind == "forall"
