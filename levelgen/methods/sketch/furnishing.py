"""Materials, pigs and birds for a structure. The paper stops short of these, so the rules are ours."""

from collections.abc import Sequence
from random import Random

from birdsim.level import Bird, Body, Level
from levelgen.building import GROUND, level_of, piece, size
from levelgen.certifying import Rejected
from levelgen.methods.sketch.composites import Block
from levelgen.methods.sketch.repair import body_of

_MIDDLE = 3.0  # m; of the level space
_PIGS = ("BasicSmall", "BasicMedium")
_BIRDS: tuple[Bird, ...] = ("red", "red", "yellow", "blue", "black")
_CLEARANCE = 2  # cm around a pig
_STRIDE = 10  # cm between the places tried
_OUTSKIRTS = 200  # cm of ground beside the structure
_FOOTING = 15  # cm to each side of a pig's middle
_ROOFED, _PERCHED, _OUTSIDE = 8.0, 3.0, 0.02  # the weights of places
_FADING = 0.01  # of the weight of a place under a roof, with each attempt that failed


def furnished(
    parts: Sequence[Sequence[Block]],
    materials: Sequence[str],
    pigs: int,
    birds: int,
    rng: Random,
    attempt: int,
) -> Level:
    """Each part is of one material, and so are parts of the same blocks.

    Pigs in a thick wall may be out of the birds' reach, so later attempts shelter them less.
    Raises `Rejected`.
    """
    blocks = [block for part in parts for block in part]
    left = round(_MIDDLE - max(block.right for block in blocks) / 200 + rng.uniform(-1, 1), 2)
    chosen: dict[tuple[str, ...], str] = {}
    bodies: list[Body] = []
    for part in parts:
        material = chosen.setdefault(tuple(sorted(block.name for block in part)), rng.choice(materials))
        bodies += (body_of(block, left, material) for block in part)
    placed: list[Block] = []
    for _ in range(pigs):
        if not (places := _places(blocks, placed, _ROOFED * _FADING**attempt)):
            raise Rejected("there was no room for as many `pigs`")
        placed += rng.choices(list(places), list(places.values()))
    bodies += (piece(p.name, left + (p.left + p.width / 2) / 100, GROUND + p.bottom / 100) for p in placed)
    return level_of(bodies, rng.choices(_BIRDS, k=birds))


def _places(blocks: Sequence[Block], pigs: Sequence[Block], shelter: float) -> dict[Block, float]:
    """Where a pig can sit, and how good a place that is. Only small ones are light enough for a ledge."""
    start, end = min(block.left for block in blocks), max(block.right for block in blocks)
    floors = [(block.left, block.right, block.top, _PIGS[:1]) for block in blocks]
    places = {}
    for first, last, bottom, names in [*floors, (start - _OUTSKIRTS, end + _OUTSKIRTS, 0, _PIGS)]:
        for name in names:
            width, height = (round(100 * side) for side in size(name))
            reach = ((last - first) // 2 - _FOOTING) // _STRIDE
            for step in range(-reach, reach + 1):
                x = (first + last) // 2 + step * _STRIDE
                pig = Block(name, False, width, height, x - width // 2, bottom)
                if any(_meet(pig, other) for other in (*blocks, *pigs)):
                    continue
                roofed = any(block.left < x < block.right and block.bottom > bottom for block in blocks)
                weight = shelter if roofed else _PERCHED if bottom else _OUTSIDE
                nearest = min(
                    (abs(other.left - pig.left) + abs(other.top - pig.top) for other in pigs), default=1
                )
                places[pig] = weight * nearest**2
    return places


def _meet(pig: Block, other: Block) -> bool:
    beside = pig.right + _CLEARANCE <= other.left or other.right + _CLEARANCE <= pig.left
    return not beside and other.bottom < pig.top + _CLEARANCE and pig.bottom < other.top
