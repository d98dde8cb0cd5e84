"""What a rule says of one block, and the words that the rules share."""

from dataclasses import dataclass

from era.support.support_contacts import Span


@dataclass(frozen=True)
class RuleOutcome:
    """`behind` has the bodies that the rule looked at: those that hold the block, then those that load it."""

    rule: str
    block: str
    behind: tuple[str, ...]
    message: str
    holds: bool


def position(x: float, area: Span) -> str:
    """Where a centre of mass lies, as the end of a sentence."""
    if area.holds(x):
        return "over the support area"
    side, edge = ("left", area.left) if x < area.left else ("right", area.right)
    return f"{abs(x - edge):.3g} m {side} of the support area, which ends at x = {round(edge, 6) + 0.0:.10g}"
