"""A level while it is being built."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER
from birdsim.level import Body, Level
from birdsim.shapes import Bounds
from formal.statics.assembly import Assembly
from formal.statics.snapping import assemble
from formal.statics.solving.decision import stands
from levelgen.building import GROUND, draft, extent
from levelgen.methods.iratus.pieces import PlacedBox
from levelgen.methods.iratus.rows import Rows

LEFT, RIGHT, TOP = -3.0, 9.0, 6.0  # the level space; the papers leave it open, and this is their program's


@dataclass(eq=False)
class Structure:
    rows: Rows
    plot: Bounds  # the room that it was given
    floating: bool = False  # on a platform
    loads: list[PlacedBox] = field(default_factory=list)  # the pigs, TNT and irregular blocks on it and in it

    @property
    def blocks(self) -> list[PlacedBox]:
        return [block for row in self.rows for block in row]

    def assemblies(self, more: Iterable[PlacedBox] = (), friction: float | None = None) -> list[Assembly]:
        """As the LP sees it, alone on flat ground."""
        drop = self.plot[1] - GROUND
        bodies = (
            each.type.at(each.x, each.bottom - drop).body() for each in (*self.blocks, *self.loads, *more)
        )
        return assemble(find_contacts(draft(bodies)), friction).structures()

    def stands(self, more: Iterable[PlacedBox] = ()) -> bool:
        """Without friction, as in the paper; so it stands whatever its materials will be."""
        return all(stands(part, NEVER) for part in self.assemblies(more, 0.0))


@dataclass
class Site:
    terrain: list[Body] = field(default_factory=list)
    structures: list[Structure] = field(default_factory=list)
    pigs: list[PlacedBox] = field(default_factory=list)  # the best placed first, as are the crates
    crates: list[PlacedBox] = field(default_factory=list)
    materials: dict[PlacedBox, str] = field(default_factory=dict)

    @property
    def pieces(self) -> list[PlacedBox]:
        return [each for structure in self.structures for each in (*structure.blocks, *structure.loads)]

    def boxes(self) -> Iterator[Bounds]:
        yield from (each.box for each in self.pieces)
        yield from map(extent, self.terrain)

    def has_room_for(self, new: PlacedBox) -> bool:
        return (
            new.left >= LEFT
            and new.right <= RIGHT
            and new.top <= TOP
            and not any(map(new.overlaps, self.boxes()))
        )

    def level(self) -> Level:
        """Its bodies are the `pieces`, in order, and then the terrain. A body's id is its index."""
        return draft([*(each.body(self.materials.get(each, "wood")) for each in self.pieces), *self.terrain])
