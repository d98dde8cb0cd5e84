"""The older test that Algorithm 1 is compared with: each block and all its supportees are one rigid body.

It lets the block use the supports of everything above it, and so passes structures that fall.
"""

from collections.abc import Iterator

from era.stability.loads import Loads
from era.stability.rule_outcome import RuleOutcome
from era.support.support_contacts import SupportContacts


def substructures(supports: SupportContacts) -> Iterator[tuple[int, RuleOutcome]]:
    loads = Loads(supports)
    for key in loads.movable:
        yield key, loads.weigh("substructure", loads.with_supportees(key), "above it")
