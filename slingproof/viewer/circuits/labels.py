"""Reads the labels of the four variants' gates: the problem that they spell, and what each gate is for.

A literal is numbered as the page numbers it: twice its variable's place, and one more if it is negated.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from formal.cnf import Formula
from formal.games.qbf import QuantifiedFormula
from reductions.sat.choices import literal_at
from slingproof.viewer.circuits.sites import Site

# For each kind of gadget, the paper's names of its gates, and what the page calls them.
_ROLES = {
    "exists": {
        "A1": "try true",
        "A2": "try false",
        "S1": "true allowed",
        "S2": "false allowed",
        "A3": "chose true",
        "A4": "chose false",
    },
    "true": {"A1": "go on"},
    "false": {"A1": "try false", "S1": "may be done", "S2": "false allowed", "A2": "is false", "A3": "go on"},
    "drawn": {"A1": "go on", "R1": "coin"},
    "start": {"A1": "go on"},
    "finish": {"A1": "all passed", "S1": "way to pig"},
    "ordering": {"S2": "opponent moved", "S1": "move tested", "A1": "player may move"},
    "result": {"S1": "way to pig"},
}
# What each kind of gadget is for; {} is its variable.
_PURPOSES = {
    "exists": "You choose the value of {}.",
    "true": "First makes {} true.",
    "false": "Then makes {} false, and at last counts it as done.",
    "drawn": "Chance draws the value of {}.",
    "clause": "A bird gets through only by a true literal.",
    "term": "A bird gets through only if all its literals are true.",
    "start": "The first shot goes here.",
    "finish": "Ends a round. Too early, it shuts the way to the pig.",
    "ordering": "Makes you and the opponent take turns.",
    "choice": "Your move is the first literal that you do not skip.",
    "random": "Chance makes the opponent’s move.",
    "result": "Shuts for good if the opponent wins.",
}
# A bird that passes this port of this gate makes the gadget's variable true (0) or false (1).
_SETTERS = {
    "exists": {"A3": {"L2": 0}, "A4": {"L2": 1}},
    "true": {"A1": {"L1": 0}},
    "false": {"A3": {"L2": 1}},
    "drawn": {"R1": {"T1": 1, "L2": 0}},
}
_CLAUSE, _TERM = re.compile(r"clause \d+"), re.compile(r"(player|opponent)'s term \d+")


@dataclass
class Reading:
    names: list[str] = field(default_factory=list)  # of the variables, outermost first
    quantifiers: list[str] = field(default_factory=list)  # "∃" or "∀" for each; none in a game of G2
    clauses: list[tuple[str, list[int]]] = field(default_factory=list)  # or terms: its gadget, its literals
    purposes: dict[str, str] = field(default_factory=dict)  # by gadget
    roles: dict[int, str] = field(default_factory=dict)  # by site
    sets: dict[int, dict[str, int]] = field(default_factory=dict)  # by site and port, a literal made true
    holds: dict[int, int] = field(default_factory=dict)  # by site, the literal that is true while it is open

    def literal(self, text: str) -> int:
        if (name := text.removeprefix("¬")) not in self.names:
            self.names.append(name)
        return 2 * self.names.index(name) + (name != text)

    @property
    def formula(self) -> QuantifiedFormula:
        clauses = tuple(tuple(map(literal_at, literals)) for _, literals in self.clauses)
        variables = range(1, len(self.names) + 1)
        universal = frozenset(each for each in variables if self.quantifiers[each - 1] == "∀")
        return QuantifiedFormula(Formula(len(self.names), clauses), tuple(variables), universal)


def read_labels(sites: Sequence[Site]) -> Reading:
    """It is empty if the labels are not those of a variant."""
    groups: dict[str, list[int]] = {}
    for index, site in enumerate(sites):
        if site.kind not in ("entrance", "pig"):
            groups.setdefault(site.group, []).append(index)
    reading, chance = Reading(), any(site.kind == "random" for site in sites)
    for group, gates in groups.items():
        kind, name = _gadget(group, chance)
        if name is not None and name not in reading.names:
            reading.literal(name)
            reading.quantifiers.append(group[0])
        for index in gates:
            if role := _ROLES.get(kind, {}).get(label := sites[index].label):
                reading.roles[index] = role
            if name is not None and (ports := _SETTERS[kind].get(label)):
                reading.sets[index] = {port: reading.literal(name) + side for port, side in ports.items()}
            if kind == "true":
                reading.holds[index] = reading.literal(name or "")
            if kind == "choice":
                reading.roles[index], reading.sets[index] = f"skip {label}", {"T3": reading.literal(label)}
            if kind == "random":
                reading.roles[index] = f"coin {label.removeprefix('R')}"
        if kind in ("clause", "term"):
            _read_clause(reading, sites, group, gates)
        if kind in _PURPOSES:
            reading.purposes[group] = _PURPOSES[kind].format(name)
    is_game = "ordering" in groups and not reading.quantifiers
    return reading if is_game or len(reading.quantifiers) == len(reading.names) else Reading()


def _gadget(group: str, chance: bool) -> tuple[str, str | None]:
    """Its kind, and its variable if it has one."""
    if group.startswith("∃"):
        return "exists", group[1:]
    if group.startswith("∀"):
        name, _, value = group[1:].rpartition(" ")
        return (value, name) if value in ("true", "false") and not chance else ("drawn", group[1:])
    if _CLAUSE.fullmatch(group) or _TERM.fullmatch(group):
        return "clause" if _CLAUSE.fullmatch(group) else "term", None
    return "" if group in ("exists", "true", "false", "drawn", "clause", "term") else group, None


def _read_clause(reading: Reading, sites: Sequence[Site], group: str, gates: list[int]) -> None:
    """A clause has a door above each literal's gate, and a term has none."""
    doors = gates[: len(gates) // 2] if _CLAUSE.fullmatch(group) else []
    own = gates[len(doors) :]
    literals = [reading.literal(sites[index].label) for index in own]
    reading.clauses.append((group, literals))
    for index, literal in zip(own, literals, strict=True):
        reading.sets[index], reading.holds[index] = {"L1": literal, "R1": literal ^ 1}, literal
    reading.roles |= {door: f"door to {sites[index].label}" for door, index in zip(doors, own, strict=False)}
