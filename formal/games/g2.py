"""The formula game G2 of Stockmeyer and Chandra, and its file format.

Each side owns some variables and has a formula in DNF. The player moves first. A move changes at most one of
the mover's variables, so either side may pass, and the mover wins if their own formula is then true. Nothing
is tested before the first move. Play that never ends is no win for the player.
"""

import re
from dataclasses import dataclass

from birdsim.errors import InputError
from birdsim.files.text import StrPath, display_name, read_text
from formal.expression import parse_dnf
from formal.notation import quote, tokenize

Term = tuple[int, ...]  # a conjunction of literals, numbered as in DIMACS

MAX_VARIABLES = 20  # the solver keeps a table of every position
MAX_CHARACTERS = 100_000  # comments aside

_KEYS = ("player", "opponent", "start", "player wins", "opponent wins")
_STATEMENT = re.compile(r"(?:\\;|[^;])++")  # LaTeX's \; is a space
_CONTENT = re.compile(r"^[^\S\n]*+[^\s#][^#\n]*", re.MULTILINE)


@dataclass(frozen=True, repr=False)
class G2:
    """A position is an int whose bit v - 1 is the value of variable v."""

    names: tuple[str, ...]  # of the variables, the player's first
    owned: int  # how many are the player's
    player_wins: tuple[Term, ...]
    opponent_wins: tuple[Term, ...]
    start: int = 0

    def __post_init__(self) -> None:
        count = len(self.names)
        if count > MAX_VARIABLES:
            raise InputError(f"{count} variables are too many; a G2 game may have {MAX_VARIABLES}")
        literals = [literal for term in (*self.player_wins, *self.opponent_wins) for literal in term]
        if not (0 <= self.owned <= count and 0 <= self.start < 2**count) or not all(
            0 < abs(literal) <= count for literal in literals
        ):
            raise InputError(f"the game's formulas, start and owners must keep to its {count} variables")

    def __repr__(self) -> str:
        return f"<G2: {self.owned} variables against {len(self.names) - self.owned}>"

    def __str__(self) -> str:
        """The game on one line, which `parse_g2` reads."""
        true = [name for index, name in enumerate(self.names) if self.start >> index & 1]
        lists = [" ".join(names) for names in (self.names[: self.owned], self.names[self.owned :], true)]
        formulas = [
            " ∨ ".join(map(self.term_text, terms)) or "⊥" for terms in (self.player_wins, self.opponent_wins)
        ]
        return "; ".join(f"{key}: {text}" for key, text in zip(_KEYS, lists + formulas, strict=True) if text)

    def name(self, literal: int) -> str:
        return "¬" * (literal < 0) + self.names[abs(literal) - 1]

    def term_text(self, term: Term) -> str:
        return f"({' ∧ '.join(map(self.name, term))})" if term else "\N{DOWN TACK}"


def is_true(literal: int, position: int) -> bool:
    return position >> (abs(literal) - 1) & 1 == (literal > 0)


def read_g2(path: StrPath) -> G2:
    """The game in a file, or on standard input for `-`. See `parse_g2`."""
    return parse_g2(read_text(path), display_name(path))


def parse_g2(text: str, name: str = "<text>") -> G2:
    """Statements `key: value`, on lines of their own or between semicolons. Raises `InputError`.

    `player` and `opponent` list each side's variables, and `start` those that are true at first.
    `player wins` and `opponent wins` are formulas, brought into DNF if need be. `#` begins a comment.

    >>> print(parse_g2("player: a; opponent: x; start: x; player wins: a & x; opponent wins: ~x"))
    player: a; opponent: x; start: x; player wins: (a ∧ x); opponent wins: (¬x)
    """
    statements = _statements(text, name)
    if not statements:
        raise InputError(f"{name}: the game is empty, or all comments")
    for key in _KEYS[3:]:
        if key not in statements:
            raise InputError(f"{name}: there is no '{key}:' line; write '{key}: false' if that never happens")
    numbers: dict[str, int] = {}
    start: set[int] = set()
    terms = []
    owned = 0
    for key in filter(statements.__contains__, _KEYS):
        line, value = statements[key]
        try:
            if key.endswith("wins"):
                terms.append(_terms(value, numbers))
            elif key == "start":
                start = {sign * _number(word, numbers) for sign, word in _literals(value)}
                if any(-literal in start for literal in start):
                    raise InputError("a variable starts both true and false; keep one")
            else:
                _declare(value, numbers)
                owned = len(numbers) if key == "player" else owned
        except InputError as error:
            cause = str(error)
            place = cause.removeprefix("formula") if cause.startswith("formula, ") else f": {cause}"
            raise InputError(f"{name}, line {line}{place}") from None
    position = sum(1 << (literal - 1) for literal in start if literal > 0)
    return G2(tuple(numbers), owned, terms[0], terms[1], position)


def _statements(text: str, name: str) -> dict[str, tuple[int, str]]:
    """Each key's line and value, the value padded so that it keeps its columns."""
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    found: dict[str, tuple[int, str]] = {}
    characters, line, position = 0, 1, 0
    for content in _CONTENT.finditer(text):
        line += text.count("\n", position, content.start())
        position = content.start()
        if (characters := characters + len(content[0])) > MAX_CHARACTERS:
            raise InputError(f"{name}, line {line}: a G2 game may have {MAX_CHARACTERS:,} characters")
        for statement in _STATEMENT.finditer(content[0]):
            if statement[0].isspace():
                continue
            head, colon, value = statement[0].partition(":")
            key = " ".join(re.split(r"[\s_-]+", head.strip().lower()))
            if not colon or key not in _KEYS:
                raise InputError(
                    f"{name}, line {line}: {quote(statement[0].strip())} is no part of a G2 game; begin each "
                    f"line with one of {', '.join(repr(key + ':') for key in _KEYS)}, or '#' for a comment"
                )
            if key in found:
                raise InputError(f"{name}, line {line}: a second '{key}:'; join it to line {found[key][0]}")
            found[key] = line, value.rjust(statement.end())
    return found


def _literals(value: str) -> list[tuple[int, str]]:
    literals, sign = [], 1
    for token in tokenize(re.sub(r",(?![\w,]*\})", " ", value)):
        if token.kind == "name":
            literals.append((sign, token.text))
            sign = 1
        elif token.kind == "not":
            sign = -sign
        elif token.kind != "end" or sign < 0:
            raise InputError(f"{quote(value.strip())} is not a list of variables, such as 'x y z'")
    return literals


def _declare(value: str, numbers: dict[str, int]) -> None:
    for sign, word in _literals(value):
        if sign < 0:
            raise InputError(f"{quote(word)} is negated; list names here, and first values under 'start:'")
        if word in numbers:
            raise InputError(f"{quote(word)} is listed twice; give each variable to one side")
        if len(numbers) == MAX_VARIABLES:
            raise InputError(f"there are too many variables; a G2 game may have {MAX_VARIABLES}")
        numbers[word] = len(numbers) + 1


def _number(word: str, numbers: dict[str, int]) -> int:
    if word not in numbers:
        raise InputError(f"{quote(word)} belongs to neither side; list it under 'player:' or 'opponent:'")
    return numbers[word]


def _terms(value: str, numbers: dict[str, int]) -> tuple[Term, ...]:
    names, terms = parse_dnf(value)
    own = [_number(word, numbers) for word in names]
    return tuple(
        tuple(own[literal - 1] if literal > 0 else -own[-literal - 1] for literal in term) for term in terms
    )
