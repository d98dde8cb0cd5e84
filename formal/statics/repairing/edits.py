"""What a repair may do, what it did, and what that costs."""

import math
from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple, get_args

from birdsim.level import Body, Level
from birdsim.physics.solid import pose_of
from birdsim.science_birds.catalogue import Catalogue
from birdsim.shapes import Point

EditKind = Literal["close", "nudge", "swap", "add", "remove"]
KINDS: tuple[EditKind, ...] = get_args(EditKind)

# Costs are in metres: moving a body costs the distance, and these come on top.
IN_PLACE = 0.25  # m within which a body still looks to be where it was
DISPLACED = 0.6  # for going further than that
NUDGED = 0.03  # for going sideways at all
SWAPPED = 0.5
ADDED = 0.3  # for each block of a prop ...
ADDED_HEIGHT = 0.1  # ... and for each metre of it
REMOVED = 6.0

SAME = 1e-6  # m, and degrees


class Leave(NamedTuple):
    """What the user allows: the kinds of edit, the ids of bodies that must stay, and the game's blocks."""

    kinds: Collection[EditKind]
    pinned: Collection[str]
    catalogue: Catalogue

    def may_change(self, body: Body) -> bool:
        return body.kind != "terrain" and body.id not in self.pinned

    def may_remove(self, body: Body) -> bool:
        return "remove" in self.kinds and self.may_change(body) and body.kind != "pig"

    def named(self, edit: "Edit") -> "Edit":
        """A nudge may go any way, so where `close` is not allowed, a vertical move is one too."""
        return edit._replace(kind="nudge") if edit.kind == "close" and "close" not in self.kinds else edit

    def allows(self, edit: "Edit", body: Body | None) -> bool:
        """`body` is the one that is edited, or None for a new one."""
        if body is None or edit.kind not in self.kinds:
            return edit.kind in self.kinds
        return self.may_remove(body) if edit.kind == "remove" else self.may_change(body)


class Edit(NamedTuple):
    """`close` moves a body straight up or down, and `nudge` sideways too, or turns it.

    `before` and `after` are the places of its centre, and `turn` is anticlockwise, in degrees.
    """

    kind: EditKind
    body: str
    before: Point | None
    after: Point | None
    turn: float = 0.0
    block: str | None = None  # the game's name for what is added, or swapped in

    @property
    def distance(self) -> float:
        return math.dist(self.before, self.after) if self.before and self.after else 0.0

    def __str__(self) -> str:
        if self.after is None:
            return f"remove {self.body}"
        if self.before is None:
            return f"add {self.body} at ({self.after[0]:.3f}, {self.after[1]:.3f})"
        x, y = (new - old for old, new in zip(self.before, self.after, strict=True))
        parts = [
            f"{abs(way):.3g} m {names[way > 0]}"
            for way, names in ((x, ("left", "right")), (y, ("down", "up")))
            if abs(way) > SAME
        ]
        parts += [f"turned {self.turn:.3g}°"] * bool(self.turn)
        head = f"swap {self.body} for a {self.block}" if self.kind == "swap" else f"move {self.body}"
        return " ".join(filter(None, [head, ", ".join(parts)]))


def edits_between(old: Level, new: Level, catalogue: Catalogue) -> tuple[Edit, ...]:
    """Read off the two levels, by the bodies' ids."""
    names = {shape: name for name, shape in catalogue.blocks.items()}
    left = {body.id: body for body in new.bodies}
    edits = []
    for body in old.bodies:
        if (now := left.pop(body.id, None)) is None:
            edits.append(Edit("remove", body.id, _centre(body), None))
        elif now != body:
            before, after = _centre(body), _centre(now)
            turn = round((now.angle - body.angle + 180) % 360 - 180, 6) + 0.0
            if now.shape != body.shape:
                edits.append(Edit("swap", body.id, before, after, turn, names.get(now.shape)))
            else:
                upright = abs(after[0] - before[0]) <= SAME and not turn
                edits.append(Edit("close" if upright else "nudge", body.id, before, after, turn))
    edits += (Edit("add", each.id, None, _centre(each), 0.0, names.get(each.shape)) for each in left.values())
    return tuple(edits)


def cost_of(edits: Iterable[Edit]) -> float:
    """By which proposals are ranked."""
    fixed = {"close": 0.0, "nudge": NUDGED, "swap": SWAPPED, "add": ADDED + ADDED_HEIGHT, "remove": REMOVED}
    return sum(
        fixed[edit.kind]
        + edit.distance
        + abs(math.radians(edit.turn))
        + DISPLACED * (edit.distance > IN_PLACE)
        for edit in edits
    )


def share_kept(old: Level, edits: Iterable[Edit]) -> float:
    """The share of the blocks that are neither swapped, removed, nor moved further than `IN_PLACE`."""
    blocks = {body.id for body in old.bodies if body.kind == "block"}
    lost = {edit.body for edit in edits if edit.kind in ("swap", "remove") or edit.distance > IN_PLACE}
    return len(blocks - lost) / len(blocks) if blocks else 1.0


def _centre(body: Body) -> Point:
    x, y, _ = pose_of(body)
    return round(x, 9) + 0.0, round(y, 9) + 0.0
