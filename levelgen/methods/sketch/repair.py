"""Props under what would fall, until the LP accepts the structure.

The paper asks its qualitative test for the highest unbalanced block and its heavy side, and puts a support
there. Here the LP's collapse says the same of the real blocks, and is never wrong about it.
"""

from collections.abc import Iterable, Iterator, Sequence

from birdsim.contacts.finder import find_contacts
from birdsim.errors import Deadline
from birdsim.level import Body
from formal.statics.assembly import Motion
from formal.statics.repairing.props import sinking_corners
from formal.statics.snapping import assemble
from formal.statics.solving.decision import decide
from levelgen.building import GROUND, draft, piece
from levelgen.certifying import Rejected
from levelgen.methods.sketch.composites import Block
from levelgen.methods.sketch.fitting import Fitted, fit
from levelgen.methods.sketch.rectangle import Rectangle

_PROP = 22  # cm wide
_NARROWEST_GAP = 8  # cm; a prop in it pushes its neighbours apart
_TILTS = (0.0, 0.5, -0.5)  # degrees; a structure that only just stands would not in simulation


def repaired(
    drawn: Sequence[Rectangle], most_props: int, most_blocks: int, deadline: Deadline
) -> list[Fitted]:
    """What stands for each rectangle, and then for each prop. Raises `Rejected` and `OutOfTime`."""
    rectangles = list(drawn)
    while True:
        deadline.check()
        fitted = fit(rectangles)
        blocks = [block for each in fitted for block in each.blocks]
        if len(blocks) > most_blocks:
            raise Rejected(f"it took more than max_blocks={most_blocks}")
        if (motion := _collapse(blocks, deadline)) is None:
            return fitted
        if len(rectangles) - len(drawn) == most_props:
            raise Rejected(f"it did not stand with max_props={most_props}")
        if (prop := next(_props(rectangles, fitted, motion), None)) is None:
            raise Rejected("there was no room for a prop under a block that falls")
        rectangles.append(prop)


def body_of(block: Block, left: float = 0.0, material: str = "wood") -> Body:
    """`left` is where the structure begins, in metres."""
    x = left + (block.left + block.width / 2) / 100
    return piece(block.name, x, GROUND + block.bottom / 100, 90.0 * block.upright, material)


def _collapse(blocks: Iterable[Block], deadline: Deadline) -> Motion | None:
    """None if it stands. It is tried in ice, the most slippery; the real materials are certified later."""
    level = draft(body_of(block, material="ice") for block in blocks)
    for structure in assemble(find_contacts(level), None).structures():
        for tilt in _TILTS:
            if (decision := decide(structure.tilted(tilt), deadline)).outcome != "stands":
                if not decision.motion:
                    raise Rejected("the LP could not decide whether it stands")
                return decision.motion
    return None


def _props(rectangles: Sequence[Rectangle], fitted: Sequence[Fitted], motion: Motion) -> Iterator[Rectangle]:
    """Under the corners that sink: first those of a block that sinks faster than all that it rests on."""
    owned = [(index, block) for index, each in enumerate(fitted) for block in each.blocks]

    def is_carried(key: int) -> bool:
        block = owned[key][1]
        return any(
            motion.get(other)
            and under.top == block.bottom
            and under.left < block.right > block.left < under.right
            for other, (_, under) in enumerate(owned)
        )

    reaches = {key: (-owned[key][1].width / 200, owned[key][1].width / 200) for key in motion}
    corners = sinking_corners(motion, reaches)
    corners.sort(key=lambda corner: (is_carried(corner[0]), -owned[corner[0]][1].bottom, -corner[2]))
    for key, reach, _ in corners:
        index, block = owned[key]
        box, drawn, x = fitted[index].box, rectangles[index], block.right if reach > 0 else block.left
        if block.bottom == box.bottom > 0 and (prop := _prop(rectangles, drawn, drawn.x + x - box.x)):
            yield prop


def _prop(rectangles: Sequence[Rectangle], upper: Rectangle, x: float) -> Rectangle | None:
    """In the gap under `upper` that is nearest to x, and down to whatever is there."""
    under = sorted(each for each in rectangles if each.top == upper.bottom and each.shared_width(upper) > 0)
    starts, ends = (
        [upper.left, *(each.right for each in under)],
        [*(each.left for each in under), upper.right],
    )
    places = [
        (left, min(left + _PROP, end))
        for start, end in zip(starts, ends, strict=True)
        if end - start >= _NARROWEST_GAP
        for left in [max(start, min(x - _PROP / 2, end - _PROP))]
    ]
    left, right = min(places, key=lambda place: abs(sum(place) / 2 - x), default=(0, 0))
    if not places or abs((left + right) / 2 - x) > 2 * _PROP:
        return None
    prop = Rectangle(left, 0, right, upper.bottom)
    below = [each for each in rectangles if each.shared_width(prop) > 0 and each.top < upper.bottom]
    if floor := max(below, key=lambda each: each.top, default=None):
        # Rather than on the very edge of a ledge, it stands wholly on it or beside it, if it then holds.
        on = min(max(left, floor.left), floor.right - prop.width)
        beside = floor.left - prop.width if prop.x < floor.x else floor.right
        for start in sorted((on, beside), key=lambda start: abs(start - left)):
            moved = Rectangle(start, 0, start + prop.width, upper.bottom)
            met = [
                each for each in rectangles if each.shared_width(moved) > 1e-6 and each.bottom < upper.bottom
            ]
            bottom = max((each.top for each in met), default=0)
            if bottom < upper.bottom and moved.shared_width(upper) > prop.width / 2:
                return moved._replace(bottom=bottom)
        return prop._replace(bottom=floor.top)
    return prop
