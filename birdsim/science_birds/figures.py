"""Numbers as level files spell them, and arithmetic that keeps a short decimal short both ways."""

import re
from decimal import Context, Decimal

from birdsim.record import MAX_COORDINATE
from birdsim.science_birds.markup import Element, XmlError

# The game writes in its machine's locale and never groups digits, so a comma is always the decimal mark.
_NUMBER = re.compile(r"[-+−]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][-+−]?[0-9]++)?")
_DECIMALS = Context(prec=40)


def parsed(text: str) -> float | None:
    """The number that the text spells, if it does."""
    text = text.strip()
    return float(text.replace(",", ".").replace("−", "-")) if _NUMBER.fullmatch(text) else None


def number(element: Element, name: str, default: float | None = None) -> float:
    """The value of an attribute; without a default, it has to be there."""
    text = element.attributes.get(name)
    if text is None:
        if default is None:
            raise XmlError(element.line, f"<{element.tag}> has no {name}")
        return default
    value = parsed(text)
    if value is None or abs(value) > MAX_COORDINATE:
        cause = "is not a number" if value is None else f"lies beyond ±{MAX_COORDINATE:g}"
        raise XmlError(element.line, f"{name}={text!r:.40} of <{element.tag}> {cause}")
    return value


def whole(element: Element, name: str, text: str, least: int, most: int) -> int:
    value = parsed(text)
    if value is None or not least <= value <= most or not value.is_integer():
        raise XmlError(
            element.line, f"{name} must be a whole number from {least} to {most:,}, not {text!r:.40}"
        )
    return int(value)


def spelt(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def plus(a: float, b: float) -> float:
    return float(_DECIMALS.add(Decimal(str(a)), Decimal(str(b))))


def times(a: float, b: float) -> float:
    return float(_DECIMALS.multiply(Decimal(str(a)), Decimal(str(b))))


def over(a: float, b: float) -> float:
    return float(_DECIMALS.divide(Decimal(str(a)), Decimal(str(b))))
