"""From a gadget's contract to problems about one disc each, and from their answers back to the contract.

Discs are followed one at a time. That is sound because their tubes are shown to be apart, and because a body
that one of them breaks counts, for those set off after it, as one that may go at any moment. The search and
the checker both go through here, and differ only in how they `settle` a problem.
"""

import cmath
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from birdsim.level import Body
from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.closure import STAYS, Problem, Reach, Spans
from formal.checkers.reachability.intervals import Interval
from formal.checkers.reachability.regions import ALL_BROKEN, free_space, part_at, within_reach
from formal.checkers.reachability.states import KICK
from formal.checkers.reachability.tracks import PAD
from gadgets.model.gadget import Carrier, Transition
from gadgets.parts import outer_bounds
from gadgets.proof.model import OutsideModel, Parts

ANY_SPEED = 12_000.0  # m/s; no slingshot that a level can have gives a bird more

_SETTLING = 0.002  # m; a held ball has no more energy than would lift it so far
_POCKET = 0.05  # m; nor more room than this
_MOST_CONFIGURATIONS = 200

Settle = Callable[[Problem], Reach]


class Unproved(InvalidProof):
    """With the inputs that lead there; the last is the one at fault."""

    def __init__(self, reason: str, inputs: tuple[str, ...] = ()) -> None:
        super().__init__(reason, inputs)
        self.reason, self.inputs = reason, inputs

    def __str__(self) -> str:
        return self.reason


class Mover(NamedTuple):
    """One disc in one passage: a ball that the gadget held, or with no `body` the one that came in."""

    body: str | None
    radius: float
    reach: Reach

    @property
    def room(self) -> BaseGeometry:
        return self.reach.tube.union(self.reach.trap)


class Passage(NamedTuple):
    row: Transition
    movers: tuple[Mover, ...]
    broken: tuple[str, ...]


class AnyBird(NamedTuple):
    ball: Mover  # whichever bodies the birds break, and whenever
    bird: Mover  # after it has struck one of them


@dataclass(frozen=True)
class Theorem:
    passages: tuple[Passage, ...]
    capacity: int | None  # the most discs that may be sent in to stay; None if there is no such limit
    any_bird: AnyBird | None

    @property
    def movers(self) -> list[Mover]:
        return [*(each for passage in self.passages for each in passage.movers), *(self.any_bird or ())]


class _Configuration(NamedTuple):
    state: str
    broken: int
    held: tuple[Body, ...]
    piles: tuple[int, ...]  # for each disc that has stayed, its number among the movers

    def repeats(self, other: "_Configuration") -> bool:
        """Whether the two differ only in how high their piles are."""
        return self[:3] == other[:3] and set(self.piles) == set(other.piles)


def establish(parts: Parts, settle: Settle) -> Theorem:
    """Raises `Unproved` or `OutsideModel`, and whatever `settle` raises."""
    gadget, argument = parts.gadget, _Argument(parts, functools.cache(settle))
    first = _Configuration(gadget.states[0], 0, parts.balls, ())
    ways, least, endless = {first: tuple[str, ...]()}, math.inf, False
    for now in (pending := [first]):
        for row in (row for row in gadget.contract if row.state == now.state and row.allowed):
            try:
                following, capacity = argument.passage(now, row)
            except InvalidProof as error:
                where = f"In state {row.state}, input {row.input}"
                raise Unproved(f"{where}: {error}.", (*ways[now], row.input)) from error
            least = min(least, capacity)
            if len(following.piles) > len(gadget.states) and any(map(following.repeats, ways)):
                endless = True  # the contract no longer counts the discs that stay
            elif following not in ways:
                ways[following] = (*ways[now], row.input)
                pending.append(following)
        if len(ways) > _MOST_CONFIGURATIONS:
            raise Unproved(f"The gadget has more than {_MOST_CONFIGURATIONS} configurations.")
    try:
        any_bird = argument.any_bird() if argument.open_to_birds else None
    except InvalidProof as error:
        raise Unproved(f"With birds of any speed and number: {error}.") from error
    return Theorem(
        tuple(argument.passages.values()), int(least) if endless and least < math.inf else None, any_bird
    )


class _Argument:
    def __init__(self, parts: Parts, settle: Settle) -> None:
        self.parts, self.gadget, self.settle = parts, parts.gadget, settle
        self.passages: dict[object, Passage] = {}
        self.stayers: list[Mover] = []
        # Then birds only set a ball off, and what they do besides is bounded by the terrain alone.
        inputs, outputs = (
            {port.carrier for port in side} for side in (self.gadget.inputs, self.gadget.outputs)
        )
        self.open_to_birds = (inputs, outputs, len(parts.balls)) == ({"bird"}, {"ball"}, 1)

    def passage(self, now: _Configuration, row: Transition) -> tuple[_Configuration, float]:
        """The next configuration, and the most discs that there is room for."""
        parts, port, state = self.parts, self.gadget.input(row.input), row.next or row.state
        if self.open_to_birds and not now.held and not any(self.stayers[k].body for k in now.piles):
            # The ball has left, and `any_bird` shows that birds alone fire and kill nothing.
            _compare(row, [], ())
            return now._replace(state=state), math.inf
        pockets = {ball: self.pocket(ball, now.broken) for ball in now.held}
        starts = ((now.broken, parts.start(port, now.broken)),)
        movers = [
            self.follow(None, port.carrier, starts, 0, row.fires + row.one_of, len(row.fires) <= len(pockets))
        ]
        broken = _broken(movers[0], now.broken)
        while released := [ball for ball, (_, bits) in pockets.items() if bits & broken]:
            doomed, (pocket, bits) = broken & ~now.broken, pockets.pop(released[0])
            may_stay = len(row.fires) - len(self.fired(movers)) <= len(pockets)
            mover = self.follow(
                released[0].id,
                "ball",
                _released(pocket, now.broken, bits & doomed),
                doomed,
                row.fires,
                may_stay,
            )
            own = _broken(mover, broken) & ~broken
            for other in movers:
                _keep_apart(mover, other.room, other.radius, "another disc of the same passage")
                if own & within_reach(parts.model("ball" if other.body else port.carrier), other.room):
                    raise Unproved(f"{mover.body} may break a body that another disc touches")
            movers, broken = [*movers, mover], broken | own
        for mover in movers:
            for ball, (pocket, _) in pockets.items():
                _keep_apart(mover, pocket, self.gadget.ball.radius, ball.id)
        _compare(row, self.fired(movers), parts.names(broken & ~now.broken, "pig"))
        capacity = min(
            (self.room_in(self.stayers[pile], mover) for pile in now.piles for mover in movers),
            default=math.inf,
        )
        if now.piles and (len(now.piles) >= capacity or broken != now.broken):
            raise Unproved("the disc may meet one that has stayed inside, or break what that rests on")
        lasting = port.carrier == "ball" or self.gadget.spent_birds == "stay"
        stayed = [each for each in movers if not each.reach.rest.is_empty and (each.body or lasting)]
        self.stayers += (each for each in stayed if not any(each.reach is old.reach for old in self.stayers))
        piles = (next(k for k, old in enumerate(self.stayers) if old.reach is each.reach) for each in stayed)
        self.passages[row, now.broken, now.held] = Passage(
            row, tuple(movers), parts.names(broken & ~now.broken)
        )
        return _Configuration(state, broken, tuple(pockets), tuple(sorted((*now.piles, *piles)))), capacity

    def follow(
        self,
        body: str | None,
        carrier: Carrier,
        starts: tuple[tuple[int, Spans], ...],
        doomed: int,
        outputs: tuple[str, ...],
        may_stay: bool,
    ) -> Mover:
        promises = tuple(
            self.parts.spans(port) if port.name in outputs and port.carrier == carrier else None
            for port in self.gadget.outputs
        )
        model = self.parts.model(carrier, doomed)
        reach = self.settle(Problem(model, starts, promises, may_stay or not any(promises)))
        # An engine sees a body cross an output only after a step, in which it may go half its radius.
        for output, box in reach.exits.items():
            step = cmath.rect(model.radius / 2, (box.lo[3] + box.hi[3]) / 2)
            beyond = translate(shapely.MultiPoint([box.lo[:2], box.hi[:2]]).convex_hull, step.real, step.imag)
            if beyond.intersects(model.tracks(ALL_BROKEN).solid.buffer(-model.radius / 5)):
                raise OutsideModel(
                    f"a solid stands right behind the output {self.gadget.outputs[output].name}"
                )
        return Mover(body, model.radius, reach)

    def fired(self, movers: list[Mover]) -> list[tuple[str, ...]]:
        """For each disc that may leave, what it may do: leave by one of some outputs, or stay."""
        names = [*(port.name for port in self.gadget.outputs), "stay inside"]  # `STAYS` is -1
        choices = ({output for output, _ in mover.reach.outcomes} for mover in movers)
        return [tuple(names[k] for k in sorted(each)) for each in choices if each != {STAYS}]

    def pocket(self, ball: Body, broken: int) -> tuple[BaseGeometry, int]:
        """Where the centre of a held ball can be, and the bits of the bodies that hold it."""
        model, place = self.parts.model("ball"), shapely.Point(ball.x, ball.y)
        window = shapely.box(ball.x - _POCKET, ball.y - _POCKET, ball.x + _POCKET, ball.y + _SETTLING)
        pocket = part_at(free_space(model, broken, window), (ball.x, ball.y)).union(place)
        hangs = pocket.equals(place) or ball.y - pocket.bounds[1] > _SETTLING
        if hangs or not pocket.within(place.buffer(_POCKET - PAD)):
            raise OutsideModel(
                f"{ball.id} does not lie at the bottom of a hollow, so nothing is sure to hold it"
            )
        return pocket, within_reach(model, pocket) & ~broken

    def room_in(self, pile: Mover, mover: Mover) -> float:
        """The most discs, this one included, with which it is trapped before it can meet the pile."""
        gap = pile.radius + mover.radius
        near = mover.reach.tube.intersection(pile.reach.trap.union(pile.reach.rest).buffer(gap * 1.01))
        if near.is_empty and not mover.reach.trap.dwithin(pile.reach.rest, gap):
            return math.inf
        if near.is_empty or pile.reach.trap.is_empty or not mover.reach.trap.equals(pile.reach.trap):
            return 1
        return max(math.ceil((near.bounds[1] - pile.reach.rest.bounds[3]) / gap), 1)

    def any_bird(self) -> AnyBird:
        parts, (ball,), model = self.parts, self.parts.balls, self.parts.model("bird")
        left, bottom, right, top = outer_bounds(self.gadget.bodies)
        open_air = part_at(
            free_space(model, ALL_BROKEN, shapely.box(left, bottom, right, top + 1)), (left, top + 1)
        )
        sides = shapely.LineString([(left, top), (left, bottom), (right, bottom), (right, top)])
        if any(open_air.dwithin(line, PAD) for line in (sides, *map(shapely.LineString, model.outputs))):
            raise Unproved("a bird may get out at the side, or to an output")
        for port in self.gadget.inputs:
            x, y, *_ = parts.start(port, 0)
            if not open_air.buffer(PAD).covers(shapely.MultiPoint([*itertools.product(x, y)]).convex_hull):
                raise Unproved(f"the input {port.name} does not lie in the open air, at the gadget's top")
        doomed = within_reach(model, open_air)
        if parts.names(doomed, "pig") or model.noise:
            raise Unproved("a bird may reach a pig, or gain speed by noise")
        pocket, bits = self.pocket(ball, 0)
        if not bits & doomed:
            raise Unproved("no bird can set the ball off")
        outputs = tuple(name for row in self.gadget.contract for name in row.fires)
        released = self.follow(
            ball.id, "ball", _released(pocket, 0, bits & doomed), doomed, outputs, may_stay=True
        )
        _keep_apart(released, open_air, model.radius, "a bird")
        if any(broken & ~doomed for _, broken in released.reach.outcomes):
            raise Unproved(f"{ball.id} may break something")
        bird = self.follow(None, "bird", tuple(self.strikes(open_air)), doomed, (), may_stay=True)
        if not left < bird.room.bounds[0] <= bird.room.bounds[2] < right:
            raise Unproved("a bird that has set the ball off may get out again")
        return AnyBird(released, bird)

    def strikes(self, open_air: BaseGeometry) -> Iterator[tuple[int, Spans]]:
        """Every state of a bird that has just broken something. It may have any of its energy as spin."""
        tracks, speeds = self.parts.model("bird").tracks(0), (-1.5 * ANY_SPEED, 1.5 * ANY_SPEED)
        for track in np.flatnonzero(tracks.bit[: tracks.count]).tolist():
            x, y = (
                tuple(sorted(each.tolist())) for each in (tracks.ends[track].real, tracks.ends[track].imag)
            )
            if open_air.dwithin(shapely.MultiPoint(list(zip(x, y, strict=True))).envelope, PAD):
                tx, ty = tracks.tangent(np.array([track]), Interval([0.0]))
                along = math.atan2(ty.lo[0], tx.lo[0])
                turn = math.pi / 2 * tracks.arc[track]
                yield (
                    int(tracks.bit[track]),
                    (x, y, (0.0, ANY_SPEED), (along - math.pi - turn, along), speeds),
                )


def _released(pocket: BaseGeometry, broken: int, bits: int) -> tuple[tuple[int, Spans], ...]:
    """The starts of a held ball, when the first of these bodies goes."""
    left, bottom, right, top = pocket.bounds
    spans = (left, right), (bottom, top), (0.0, KICK), (-math.pi, math.pi), (-KICK, KICK)
    return tuple((broken | 1 << k, spans) for k in range(bits.bit_length()) if bits & 1 << k)


def _broken(mover: Mover, before: int) -> int:
    if len(after := {broken | before for _, broken in mover.reach.outcomes}) > 1:
        raise Unproved("the same bodies may not break every time")
    return after.pop()


def _keep_apart(mover: Mover, place: BaseGeometry, radius: float, what: str) -> None:
    if mover.room.dwithin(place, mover.radius + radius):
        raise Unproved(f"{mover.body or 'the disc'} may meet {what}, and the model has no law for that")


def _compare(row: Transition, fired: list[tuple[str, ...]], kills: tuple[str, ...]) -> None:
    # With chance, a disc that took any other output would have broken a promise.
    if not (len(fired) == 1 if row.one_of else sorted(fired) == [(name,) for name in row.fires]):
        seen = ", and ".join(" or ".join(each) for each in fired) or "nothing"
        raise Unproved(f"what is shown to fire is {seen}")
    if kills != row.kills:
        raise Unproved(f"what is shown to die is {', '.join(kills) or 'no pig'}")
