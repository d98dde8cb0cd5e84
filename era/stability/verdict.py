"""`judge`: a qualitative verdict, with the rule and the bodies behind it. An estimate, never a proof."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from birdsim.contacts.finder import Contacts
from birdsim.errors import InputError
from era.stability.algorithm_1 import algorithm_1
from era.stability.local import era_rules
from era.stability.rule_outcome import RuleOutcome
from era.stability.substructures import substructures
from era.support.support_contacts import SupportContacts

Rules = Literal["algorithm-1", "substructure", "era"]

RULES: Mapping[Rules, Callable[[SupportContacts], Iterator[tuple[int, RuleOutcome]]]] = {
    "algorithm-1": algorithm_1,
    "substructure": substructures,
    "era": era_rules,
}


@dataclass(frozen=True, repr=False)
class Judgement:
    """The findings run from the highest body down: those that fail or, if none does, those that hold."""

    rules: Rules
    moving: tuple[str, ...]  # the bodies that fail, in the order of the level; not all that they bring down
    findings: tuple[RuleOutcome, ...]
    sloping: tuple[str, ...]  # bodies borne on a slope; the rules do not see them slide, or push sideways

    @property
    def stable(self) -> bool:
        return not self.moving

    def __repr__(self) -> str:
        return f"<Judgement: {'stable' if self.stable else 'unstable'} by {self.rules}>"


def judge(contacts: Contacts, rules: Rules = "algorithm-1") -> Judgement:
    """Bodies of any shape go by their true centre of mass, and by the span in x of their real contacts."""
    if rules not in RULES:
        raise InputError(f"there are no rules {rules!r:.40}; choose from: {', '.join(RULES)}")
    supports, bodies = SupportContacts(contacts), contacts.level.bodies
    if not contacts.level.gravity:
        names = supports.named(supports.names.keys() - supports.fixed)
        weightless = (RuleOutcome("weightless", name, (), f"{name} has no weight.", True) for name in names)
        return Judgement(rules, (), tuple(weightless), ())
    found = dict(RULES[rules](supports))
    for key in supports.names.keys() - supports.grounded:
        name, behind = supports.names[key], supports.named(supports.below[key])
        words = "only on bodies that float" if behind else "on nothing"
        found[key] = RuleOutcome("unsupported", name, behind, f"{name} rests {words}.", False)
    failing = sorted(key for key, finding in found.items() if not finding.holds)
    shown = sorted(failing or found, key=lambda key: (-supports.centres[key][1], key))
    return Judgement(
        rules,
        tuple(bodies[key].id for key in failing),
        tuple(found[key] for key in shown),
        tuple(bodies[key].id for key in sorted(supports.sloping)),
    )
