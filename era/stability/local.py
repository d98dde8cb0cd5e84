"""The ERA rules of Zhang and Renz (KR 2014): a block is stable if stable bodies hold its own centre.

The rules list relations in x between a block and its neighbours. Each list says on which side of the block's
centre a neighbour lies, so they are read here from the contacts, which also serves bodies of other shapes.
The weight that rests on a block plays no part.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from era.stability.rule_outcome import RuleOutcome, position
from era.support.support_contacts import SupportContacts, hull

_Sides = Mapping[int, Sequence[tuple[int, bool]]]  # each body's neighbours, and whether they are on its left


def era_rules(supports: SupportContacts) -> Iterator[tuple[int, RuleOutcome]]:
    """A finding for each body that has supports down to the ground."""
    sides = defaultdict(list)
    for lower, upper, (nx, _), *_ in supports.sides:
        sides[upper].append((lower, nx > 0))
        sides[lower].append((upper, nx < 0))
    stable, queue = set(supports.fixed), sorted(supports.fixed)
    for key in queue:  # it grows as it goes
        for other in (*supports.above[key], *(neighbour for neighbour, _ in sides[key])):
            if other not in stable and _finding(supports, sides, stable, other).holds:
                stable.add(other)
                queue.append(other)
    # Each is explained by the bodies that were shown stable without it, and by all beneath it.
    ranks = {key: rank for rank, key in enumerate(queue)}
    for key in supports.grounded - supports.fixed:
        near = (*supports.below[key], *(neighbour for neighbour, _ in sides[key]))
        earlier = {other for other in near if ranks.get(other, len(ranks)) < ranks.get(key, len(ranks))}
        yield key, _finding(supports, sides, earlier | (stable & supports.below[key].keys()), key)


def _finding(supports: SupportContacts, sides: _Sides, stable: set[int], key: int) -> RuleOutcome:
    name, x, below = supports.names[key], supports.centres[key][0], supports.below[key]
    firm = {lower: span for lower, span in below.items() if lower in stable}
    area = hull(firm.values())

    def held(rule: str, keys: Sequence[int], words: str) -> RuleOutcome:
        behind = tuple(supports.names[each] for each in keys)
        return RuleOutcome(rule, name, behind, f"{name} {words.format(*behind)}.", True)

    if under := [lower for lower, span in firm.items() if span.holds(x)]:
        rule = "era-1.1" if min(under) < 0 else "era-1.3"
        return held(rule, [min(under)], "has its centre over {}")
    if area.holds(x):
        ends = min(firm, key=lambda lower: firm[lower].left), max(firm, key=lambda lower: firm[lower].right)
        return held("era-1.2", ends, "has its centre between {} and {}")
    props = [other for other, on_left in sides[key] if other in stable and on_left == (x < area.left)]
    if firm and props:
        return held("era-1.4", [min(firm), min(props)], "would tip off {}, but leans on {}")
    if supports.support_area(key).holds(x) or not firm:
        loose = supports.named(below.keys() - firm.keys())
        message = f"{name} needs the support of {', '.join(loose)}, which no rule shows stable."
        return RuleOutcome("era-supporter", name, loose, message, False)
    message = f"{name} has its centre {position(x, area)}, and leans on nothing."
    return RuleOutcome("era-centre", name, supports.named(firm), message, False)
