"""Sets of relations as text: `b|m`, `{b, m}`, `*`, `(ld|cd, m)`, `(b, *) | (*, b)`, and Allen's `(< m o)`."""

import re
from collections.abc import Iterable

from birdsim.errors import InputError

Term = tuple[tuple[str, ...], ...]  # for each axis, the names that it allows

_SYNONYMS = {
    word: name
    for name, words in {
        "b": "< before p precedes",
        "bi": "> after a pi preceded-by",
        "m": "meets",
        "mi": "met-by",
        "o": "overlaps",
        "oi": "overlapped-by",
        "s": "starts",
        "si": "started-by",
        "d": "during",
        "di": "contains",
        "f": "finishes",
        "fi": "finished-by",
        "eq": "= ≡ e equal equals",
    }.items()
    for word in words.split()
}
_WORD = r"(?:[a-z]++(?:-by)?+|[<>=≡*])"
_CHOICE = rf"(?:{_WORD}(?:\s*+\|\s*+{_WORD})*+|\{{\s*+(?:{_WORD}(?:[\s,|]++{_WORD})*+)?\s*+\}})"
_PAIR = rf"\(\s*+({_CHOICE})\s*+,\s*+({_CHOICE})\s*+\)"
_PAIRS = rf"{_PAIR}(?:\s*+\|\s*+{_PAIR})*+|\{{\s*+{_PAIR}(?:[\s,|]*+{_PAIR})*+\s*+\}}"
_LIST = rf"\(\s*+(?:{_WORD}(?:(?:\s*+,\s*+|\s++){_WORD})*+)?\s*+\)"


def parse_relations(text: str) -> tuple[Term, ...]:
    """The terms whose union the text is. Whether the names exist is for an algebra to say."""
    lower = _plain(text)
    if re.fullmatch(_CHOICE, lower):
        return ((words,),) if (words := _words(lower)) else ()
    if re.fullmatch(_PAIRS.replace(f"({_CHOICE})", _CHOICE), lower):
        return tuple(dict.fromkeys((_words(x), _words(y)) for x, y in re.findall(_PAIR, lower)))
    if (listed := allens_list(text)) is not None:
        return ((listed,),)
    raise InputError(
        f"cannot read the relation {text.strip()!r:.60}; write m, b|m or * for intervals, "
        "and (cd, m), (b|m, *) or (b, *) | (*, b) for rectangles; a name with spaces needs double quotes"
    )


def allens_list(text: str) -> tuple[str, ...] | None:
    """The choices in `(<, m, o)` or `(o m)`; None unless the text is such a list. `(o, m)` is a pair too."""
    if not re.fullmatch(_LIST, lower := _plain(text)) or "*" in lower:
        return None
    words = _words(lower)
    return None if len(words) == 1 and lower.count(",") == 1 else words  # (m, m) can only be a pair


def _plain(text: str) -> str:
    return re.sub(r"⁻¹|\^-1", "i", text.strip().lower())


def relations_text(terms: Iterable[Term]) -> str:
    choices = (["|".join(words) for words in term] for term in terms)
    return " | ".join(axes[0] if len(axes) == 1 else f"({', '.join(axes)})" for axes in choices) or "{}"


def _words(choice: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_SYNONYMS.get(word, word) for word in re.findall(_WORD, choice)))
