"""The formula beside a level: its entrances as literals, and its pigs as clauses.

These only label the page. Whether a clause lights up is decided by the recording alone.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from birdsim.ballistics.aim import lob
from birdsim.errors import Deadline
from birdsim.executor import in_turn
from birdsim.level import Level, Shot
from birdsim.physics.scene import Scene
from birdsim.record import MAX_COORDINATE
from birdsim.shapes import Point
from birdsim.survey.shelter import exposed
from birdsim.survey.skyline import wells
from formal.cnf import Formula
from gadgets.netlist.landmarks import may_be_a_circuit
from reductions.evidence import Observation
from reductions.probing.prober import Prober
from reductions.sat.choices import clause_pigs, killers, literal_at

_MAX_SHAPES_TO_PROBE = 10_000  # about 20 variables of random 3-SAT
_WELL_REACH, _WELL_DEPTH = 2.0, 6.0  # m beside and below its mouth within which a bird lies in a well


class Literal(NamedTuple):
    name: str
    mouth: Point
    shot: Shot


@dataclass(frozen=True)
class Logic:
    literals: tuple[Literal, ...]  # from left to right: x1, ¬x1, x2, ¬x2, ...
    clauses: tuple[tuple[str, tuple[int, ...]], ...]  # a pig, and indices into the literals
    source: str  # of the clauses: "labels", "probes" or "contracts"

    @property
    def formula(self) -> Formula:
        return self.formula_of(literals for _, literals in self.clauses)

    def formula_of(self, clauses: Iterable[Iterable[int]]) -> Formula:
        return Formula((len(self.literals) + 1) // 2, tuple(tuple(map(literal_at, each)) for each in clauses))

    def fired_at(self, shots: Iterable[Shot]) -> list[int]:
        """For each variable at which these shots are aimed, the first literal."""
        aims = {literal.shot: index for index, literal in enumerate(self.literals)}
        return firsts(map(aims.get, shots))

    def well_at(self, x: float, y: float) -> int | None:
        for index, (_, (mouth_x, mouth_y), _) in enumerate(self.literals):
            if abs(x - mouth_x) < _WELL_REACH and 0 < mouth_y - y < _WELL_DEPTH:
                return index
        return None


def firsts(entrances: Iterable[int | None]) -> list[int]:
    """The first of these entrances at each variable, which gets its one ball."""
    found: dict[int, int] = {}
    for index in entrances:
        if index is not None:
            found.setdefault(index // 2, index)
    return list(found.values())


def logic_of(scene: Scene, deadline: Deadline) -> Logic | None:
    """From the level's labels; without them, by probing, if it is built like a formula's level."""
    level = scene.level
    if level.game:  # its birds fly otherwise, and no gadget is made for its rules
        return None
    if logic := _labelled(level):
        return logic
    if (
        not level.birds
        or not level.pigs
        or level.shape_count > _MAX_SHAPES_TO_PROBE
        or may_be_a_circuit(level)
    ):
        return None
    if len(wells(scene)) != 2 * len(level.birds) or set(level.pigs).intersection(exposed(scene, deadline)):
        return None
    observation = Prober(level, in_turn, deadline).observe()
    return observed_logic(observation, Formula(len(level.birds), ()), accounted=False)


def observed_logic(observation: Observation, formula: Formula, accounted: bool) -> Logic | None:
    """The formula lends its names, if it has as many literals as there are entrances."""
    matched = len(observation.entrances) == 2 * formula.variables
    literals = tuple(
        Literal(formula.name(literal_at(index)) if matched else f"#{index + 1}", (each.x, each.y), each.shot)
        for index, each in enumerate(observation.entrances)
    )
    # If the order of shots matters, no clause belongs to one pig.
    clauses = (
        ()
        if observation.order_matters
        else tuple(zip(clause_pigs(observation), killers(observation), strict=True))
    )
    return Logic(literals, clauses, "contracts" if accounted else "probes") if literals else None


def _labelled(level: Level) -> Logic | None:
    entries, pigs = level.annotations.get("labels"), set(level.pigs)
    literals, texts = [], {}
    for entry in entries if isinstance(entries, tuple) else ():
        match entry:
            case {"text": str(text), "body": str(pig)} if pig in pigs:
                texts[pig] = text
            case {"text": str(text), "x": int(x) | float(x), "y": int(y) | float(y)}:
                if not (abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE):
                    return None
                if (shot := lob(level.slingshot, level.gravity, (x, y))) is None:
                    return None
                literals.append(Literal(text, (x, y), shot))
    names = [literal.name for literal in literals]
    if not names or names[1::2] != [f"¬{name}" for name in names[::2]] or texts.keys() != pigs:
        return None
    indices = {name: index for index, name in enumerate(names)}
    words = {pig: [] if text == "⊥" else text[1:-1].split(" ∨ ") for pig, text in texts.items()}
    if not all(word in indices for clause in words.values() for word in clause):
        return None
    clauses = tuple((pig, tuple(indices[word] for word in clause)) for pig, clause in words.items())
    return Logic(tuple(literals), clauses, "labels")
