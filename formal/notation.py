"""The many spellings of propositional logic (blackboard, programming, LaTeX), read into one kind of token.

A spelling that means different things to different people is refused with advice, never guessed.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from birdsim.errors import InputError

MAX_CHARACTERS = 300_000  # enough for the largest formula that has a level

_SPELLINGS = {
    "not": r"¬ ~ ! - − not \neg \lnot \sim \overline \bar",
    "and": r"∧ & && /\ and \land \wedge \&",
    "xor": r"⊕ ⊻ ↮ ≢ \oplus \veebar \xor \nleftrightarrow",
    "or": r"∨ | || \/ or \lor \vee",
    "implies": r"→ ⇒ ⟶ ⟹ ⊃ -> => --> ==> >> \to \rightarrow \Rightarrow \longrightarrow \Longrightarrow "
    r"\implies \supset",
    "iff": r"↔ ⇔ ⟷ ⟺ ≡ <-> <=> <--> <==> \leftrightarrow \Leftrightarrow \longleftrightarrow "
    r"\Longleftrightarrow \iff \equiv",
    "true": "\N{DOWN TACK} true \\top",
    "false": r"⊥ □ false \bot \square \Box",
    "open": "( [ {",
    "close": ") ] }",
    "layout": r"$ \( \) \[ \] \left \right \big \bigl \bigr \Big \Bigl \Bigr \, \; \! \quad \qquad "
    r"\pagebreak",
}
_KINDS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_SIGNS = sorted((sign for sign in _KINDS if not sign[-1].isalpha()), key=len, reverse=True)
_SYMBOL = re.compile("|".join([*map(re.escape, _SIGNS), r"\\[A-Za-z]+", r"\d+", "<[-=<]|."]), re.DOTALL)
# In LaTeX's align, as CNFgen writes it, the & that begins a row is no conjunction.
_ROW = re.compile(r"(?:\\begin\{[a-z]+\*?\}|\\\\(?![A-Za-z]))(?:\s*+&)?|\\end\{[a-z]+\*?\}")
_BRACED_SUBSCRIPT = re.compile(r"(?<=_)\{(?:(\w+)|[\w,]+)\}")
_SCRIPT = re.compile(r"(?<=\})(?:_(?:\w+|\{[\w,]+\})|\^(?:\d+|\{\d+\}))")
_BARS = "\N{COMBINING MACRON}\N{COMBINING OVERLINE}"
_ADVICE = {
    ("^",): "is 'and' to some and 'xor' to others; write & for and, or the word xor",
    ("+",): "is 'or' to some and 'xor' to others; write | for or, or the word xor",
    ("'", "’"): "is 'not' to some and part of a name to others; write ~x, or choose another name",
    ("*", "·", ","): "is not an operator; write & for and, or | for or",
    ("<-", "<=", "<<", "←", "⇐", "⊂"): "points backwards; exchange the two sides, and write ->",
}
_QUOTED_CHARACTERS = 20
# Cyrillic and Greek letters, and under each the Latin one that most fonts draw in the same way.
_HOMOGLYPHS = str.maketrans(
    "аеорсухіјѕАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧον",  # noqa: RUF001
    "aeopcyxijsABEKMHOPCTXABEZHIKMNOPTYXov",
)


@dataclass(frozen=True)
class Token:
    kind: str  # "name", "end", or a key of _SPELLINGS
    text: str
    offset: int  # in characters, from 0


def tokenize(text: str) -> list[Token]:
    """The tokens of `text`, the last being of kind "end". Raises `InputError`."""
    if len(text) > MAX_CHARACTERS:
        raise error_at(text, MAX_CHARACTERS, f"it has more than {MAX_CHARACTERS:,} characters; use DIMACS")
    tokens: list[Token] = []
    offset = 0
    while offset < len(text):
        if text[offset].isspace():
            offset += 1
        elif row := _ROW.match(text, offset):
            offset = row.end()
        elif (script := _SCRIPT.match(text, offset)) and _is_braced_name(tokens[-3:]):
            # LaTeX sets the bar over the letter alone: \overline{x}_1 is the negation of x_1.
            suffix = re.sub(r"\{(\w+)\}", r"\1", unicodedata.normalize("NFC", script[0]))
            tokens[-3:] = [Token("name", tokens[-2].text + suffix, tokens[-3].offset)]
            offset = script.end()
        else:
            token, offset = (_word if text[offset].isidentifier() else _symbol)(text, offset)
            if token.kind != "layout":
                tokens.append(token)
    return [*tokens, Token("end", "", len(text.rstrip()))]


def lookalikes(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs of different names that a reader would take for one, such as x₁, x_1 and x1."""
    first: dict[str, str] = {}
    for name in names:
        look = re.sub(r"(?<=[^\W\d_])_(?=\d)", "", unicodedata.normalize("NFKC", name).translate(_HOMOGLYPHS))
        if first.setdefault(look, name) != name:
            yield first[look], name


def error_at(text: str, offset: int, cause: str) -> InputError:
    """An error that points into `text`."""
    line = text.count("\n", 0, offset) + 1
    column = offset - text.rfind("\n", 0, offset)
    place = f"line {line}, column {column}" if "\n" in text.rstrip() else f"column {column}"
    return InputError(f"formula, {place}: {cause}")


def quote(text: str) -> str:
    """A short, escaped piece of the user's text."""
    return repr(text[:_QUOTED_CHARACTERS]) + ("..." if len(text) > _QUOTED_CHARACTERS else "")


def _is_braced_name(tokens: list[Token]) -> bool:
    return len(tokens) == 3 and (tokens[0].text, tokens[1].kind, tokens[2].text) == ("{", "name", "}")


def _word(text: str, start: int) -> tuple[Token, int]:
    end = start + 1
    while end < len(text) and _continues_name(text[end]):
        end += 1
    word = text[start:end]
    if subscript := _BRACED_SUBSCRIPT.match(text, end):
        word += subscript[1] or subscript[0]  # in LaTeX, x_{1} is x_1
        end = subscript.end()
    if any(bar in unicodedata.normalize("NFD", word) for bar in _BARS):
        raise error_at(text, start, f"the bar in {quote(word)} may mean 'not'; write ~x, or drop the bar")
    return Token(_KINDS.get(word.lower(), "name"), unicodedata.normalize("NFC", word), start), end


def _continues_name(character: str) -> bool:
    return character == "_" or character.isalnum() or unicodedata.category(character).startswith("M")


def _symbol(text: str, start: int) -> tuple[Token, int]:
    match = _SYMBOL.match(text, start)
    assert match  # its last alternative takes any character
    symbol = match[0]
    if symbol in _KINDS:
        return Token(_KINDS[symbol], symbol, start), match.end()
    if symbol.isdigit():
        advice = "is a number; begin a variable's name with a letter, as in x1, or write true or false"
    else:
        unknown = "is not understood; write names, brackets and the operators ~ & xor | -> <->"
        advice = next((advice for signs, advice in _ADVICE.items() if symbol in signs), unknown)
    raise error_at(text, start, f"{quote(symbol)} {advice}")
