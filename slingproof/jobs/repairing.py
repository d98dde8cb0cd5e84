"""`repair` and `settle`: two ways from a level that falls to one that stands."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.files.text import StrPath
from birdsim.level import Level
from birdsim.physics.standing import come_to_rest
from birdsim.science_birds.catalogue import Catalogue, for_game, read_catalogue
from birdsim.verdicts import Basis
from birdsim.wording import counted
from formal.statics.certificate import StabilityCertificate
from formal.statics.repairing.edits import KINDS, Edit, EditKind, Leave, share_kept
from formal.statics.verdict import listed

MAX_BODIES, MAX_SHAPES = 3000, 20_000  # that can move, and in all

_OUT_OF_TIME = "The time ran out."


@dataclass(frozen=True, repr=False, kw_only=True)
class Repair:
    """`level` stands, as `certificate` proves. Both are None if the verdict is `unknown`."""

    verdict: Literal["repaired", "stable", "unknown"]
    basis: Basis | None
    reason: str
    original: Level
    level: Level | None = None
    certificate: StabilityCertificate | None = None
    edits: tuple[Edit, ...] = ()
    least_among: str | None = None  # the repairs of which none has fewer edits, if that is proved

    @property
    def proved_least(self) -> bool:
        return self.least_among is not None

    @property
    def kept(self) -> float | None:
        """The share of the blocks that are still within 0.25 m of where they were."""
        return None if self.level is None else share_kept(self.original, self.edits)

    def __repr__(self) -> str:
        return f"<Repair: {self.verdict}, {counted(len(self.edits), 'edit')}>"


@dataclass(frozen=True, repr=False, kw_only=True)
class Settlement:
    """`level` is at rest, and None if the verdict is `unknown`. `lost` has what broke, died or left it."""

    verdict: Literal["settled", "unknown"]
    basis: Basis | None
    reason: str
    level: Level | None = None
    displacements: Mapping[str, float] = field(default_factory=dict, hash=False)  # in metres, by body
    lost: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Settlement: {self.verdict}, {len(self.lost)} lost>"


def repair(
    level: Level,
    *,
    pinned: Collection[str] = (),
    allow: Collection[str] = KINDS,
    catalogue: StrPath | Catalogue | None = None,
    seed: int = 0,
    timeout: float | None = None,
) -> Repair:
    """Search for the least change with which the level is proved to stand, and stands in simulation.

    Every pig is kept, and the terrain stays as it is.

    Args:
        level: The level to repair.
        pinned: The ids of bodies that must stay as they are.
        allow: The kinds of edit: `close`, `nudge`, `swap`, `add`, and `remove`, which is the last resort.
        catalogue: A file with the blocks of a fork of the game. By default, new blocks are the stock game's.
        seed: For the search. Another may find another repair.
        timeout: Seconds after which the verdict is `unknown`.

    Returns:
        The verdict, with the new `level`, its `certificate` and the `edits`. `unknown` means that no repair
        was found, not that there is none.

    Raises:
        InputError: If an id or a kind of edit is unknown, or the level is too large.

    Examples:
        >>> from slingproof import Body, Box, Level, repair
        >>> print(*repair(Level(bodies=[Body(id="crate", y=0.65, shape=Box(1, 1))])).edits)
        move crate 0.15 m down
    """
    deadline, kinds = Deadline.after(timeout), kinds_of_edit(allow)
    _check(level, pins := frozenset([pinned] if isinstance(pinned, str) else pinned))
    objects = catalogue if isinstance(catalogue, Catalogue) else read_catalogue(catalogue)
    leave = Leave(kinds, pins, for_game(objects, level.game))
    from formal.statics.repairing.diagnosis import diagnose

    try:
        if (fault := diagnose(level, deadline)).certificate:
            reason = "It stands as it is."
            return Repair(
                verdict="stable",
                basis="proved",
                reason=reason,
                original=level,
                level=level,
                certificate=fault.certificate,
            )
        from formal.statics.repairing.least import least_among
        from formal.statics.repairing.search import search

        found = search(fault, leave, seed, deadline)
    except OutOfTime:
        return Repair(verdict="unknown", basis=None, reason=_OUT_OF_TIME, original=level)
    if found is None:
        where = listed([level.bodies[key].id for key in fault.troubled])
        reason = f"No repair was found, though one may exist. The trouble is at {where}."
        return Repair(verdict="unknown", basis=None, reason=reason, original=level)
    try:
        among = least_among(level, fault.falling, found.edits, leave, deadline)
    except OutOfTime:
        among = None
    counts = Counter(edit.kind for edit in found.edits)
    told = ", ".join(f"{counts[kind]:,} {kind}" for kind in KINDS if counts[kind])
    reason = f"It stands after {counted(len(found.edits), 'edit')} ({told}), also in simulation."
    return Repair(
        verdict="repaired",
        basis="proved",
        reason=reason,
        original=level,
        least_among=among,
        **found._asdict(),
    )


def settle(level: Level, *, timeout: float | None = None) -> Settlement:
    """Let the level stand in the simulator until all is at rest, and return it as it then is.

    Bodies that break, die or leave are gone, and the damage of the others is forgotten.

    Args:
        level: The level to let stand.
        timeout: Seconds after which the verdict is `unknown`.

    Returns:
        The verdict, with the new `level`, each body's displacement, and the bodies that were `lost`.

    Raises:
        InputError: If the simulator cannot take the level.

    Examples:
        >>> from slingproof import Body, Box, Level, settle
        >>> level = Level(bodies=[Body(id="crate", y=0.7, shape=Box(1, 1))])
        >>> round(settle(level).displacements["crate"], 2)
        0.2
    """
    try:
        rest = come_to_rest(level, Deadline.after(timeout))
    except OutOfTime:
        return Settlement(verdict="unknown", basis=None, reason=_OUT_OF_TIME)
    if rest.level is None:
        return Settlement(verdict="unknown", basis=None, reason="In simulation it never comes to rest.")
    reason = "It comes to rest" + (f", without {listed(rest.lost)}." if rest.lost else ".")
    return Settlement(verdict="settled", basis="simulated", reason=reason, **rest._asdict())


def kinds_of_edit(names: Iterable[str]) -> tuple[EditKind, ...]:
    """Raises `InputError` for a name that is none, and for no name."""
    wanted = {names} if isinstance(names, str) else set(names)
    if strange := sorted(wanted - set(KINDS)):
        raise InputError(f"there is no kind of edit {strange[0]!r:.40}; the kinds are: {', '.join(KINDS)}")
    if not wanted:
        raise InputError(f"allow at least one kind of edit: {', '.join(KINDS)}")
    return tuple(kind for kind in KINDS if kind in wanted)


def _check(level: Level, pinned: Collection[str]) -> None:
    ids = [body.id for body in level.bodies]
    if missing := sorted(set(pinned) - set(ids)):
        raise InputError(f"there is no body {missing[0]!r:.60} to pin; the ids are: {listed(ids):.200}")
    if (movable := sum(body.kind != "terrain" for body in level.bodies)) > MAX_BODIES:
        raise InputError(
            f"the level has {movable:,} movable bodies; the limit for a repair is {MAX_BODIES:,}"
        )
    if level.shape_count > MAX_SHAPES:
        raise InputError(
            f"the level has {level.shape_count:,} shapes; the limit for a repair is {MAX_SHAPES:,}"
        )
