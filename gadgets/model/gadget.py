"""A gadget: geometry, named ports, and a contract that says what each input does in each state."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Annotated, Literal, get_args

from immutabledict import immutabledict
from msgspec import Meta
from msgspec.structs import force_setattr

from birdsim.errors import InputError
from birdsim.level import Body, Level, Material, Noise, Roughness, Slingshot, SpentBirds
from birdsim.record import Length, Record
from gadgets.model.envelope import Envelope
from gadgets.parts import BALL_RADIUS, GRAVITY, MATERIALS

MAX_TRANSITIONS = 1000
MIN_GRAVITY, MAX_GRAVITY = 0.1, 100.0  # m/s²; a level can still have a tenth, or ten times as much

Carrier = Literal["ball", "bird"]
Name = Annotated[str, Meta(min_length=1, max_length=100)]


class Port(Envelope, frozen=True, kw_only=True):
    """An input's envelope is all that it tolerates. An output's is what it promises, and lies on a line."""

    name: Name
    carrier: Carrier = "ball"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.carrier not in get_args(Carrier):
            raise InputError(f"the carrier must be ball or bird, not {self.carrier!r}")


class Transition(Record, frozen=True):
    """In `state`, `input` fires these outputs, kills these pigs and leads to `next`, if it has one.

    With `allowed` false it never comes: whoever uses the gadget must see to that. With `one_of`, chance
    picks one of those outputs or leaves the body inside, and each of them has a chance.
    """

    state: Name
    input: Name
    fires: tuple[Name, ...] = ()
    next: Name | None = None
    kills: tuple[Name, ...] = ()
    allowed: bool = True
    one_of: tuple[Name, ...] = ()

    def __post_init__(self) -> None:
        for field in "fires", "kills", "one_of":
            if isinstance(names := getattr(self, field), str):
                raise InputError(f"{field} must be a list of names, such as [{names!r}]")
            force_setattr(self, field, tuple(sorted(names)))
        if self.fires and self.one_of:
            raise InputError("a transition has fires or one_of, not both")
        if not self.allowed and (
            self.fires or self.one_of or self.kills or self.next not in (None, self.state)
        ):
            raise InputError("an input that is not allowed has no fires, kills or next")
        force_setattr(self, "next", self.next or self.state)


class Ball(Record, frozen=True):
    """The disc that a port carries, unless it carries a bird."""

    radius: Length = BALL_RADIUS
    material: str = "stone"


class Gadget(Record, frozen=True, kw_only=True):
    """`surroundings` are the neighbours' terrain. The state of the first transition is the start."""

    name: Name = "gadget"
    description: str = ""
    gravity: Annotated[float, Meta(ge=MIN_GRAVITY, le=MAX_GRAVITY)] = GRAVITY
    materials: Mapping[str, Material] = {}
    ball: Ball = Ball()
    noise: Roughness = 0.0
    spent_birds: SpentBirds = "stay"
    bodies: tuple[Body, ...]
    surroundings: tuple[Body, ...] = ()
    inputs: tuple[Port, ...]
    outputs: tuple[Port, ...] = ()
    contract: tuple[Transition, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in "bodies", "surroundings", "inputs", "outputs", "contract":
            force_setattr(self, field, tuple(getattr(self, field)))
        force_setattr(self, "materials", immutabledict({**MATERIALS, **self.materials}))
        _check_ports(self)
        _check_geometry(self)
        _check_contract(self)

    def __repr__(self) -> str:
        return f"<Gadget {self.name}: states {', '.join(self.states)}>"

    @property
    def level(self) -> Level:
        """The geometry alone, with nothing under it."""
        start = self.inputs[0].centre
        return Level(
            gravity=self.gravity,
            ground=None,
            slingshot=Slingshot(start.x, start.y, 0.0),
            birds=(),
            spent_birds=None if self.spent_birds == "stay" else self.spent_birds,
            noise=Noise(self.noise) if self.noise else None,
            materials=self.materials,
            bodies=self.bodies + self.surroundings,
        )

    @property
    def states(self) -> tuple[str, ...]:
        """The first is the start."""
        return tuple(dict.fromkeys(row.state for row in self.contract))

    def input(self, name: str) -> Port:
        return _named("input", self.inputs, name)

    def output(self, name: str) -> Port:
        return _named("output", self.outputs, name)

    def transition(self, state: str, name: str) -> Transition:
        return next(row for row in self.contract if (row.state, row.input) == (state, name))


def _named(side: str, ports: tuple[Port, ...], name: str) -> Port:
    _known("", side, [name], [port.name for port in ports])
    return next(port for port in ports if port.name == name)


def _known(place: str, what: str, names: Iterable[str], known: Iterable[str]) -> None:
    choices = list(known)
    for name in names:
        if name not in choices:
            hint = f"the {what}s are: {', '.join(choices)}" if choices else f"the gadget has no {what}s"
            raise InputError(f"{place}there is no {what} {name!r}; {hint}")


def _check_ports(gadget: Gadget) -> None:
    if not gadget.inputs:
        raise InputError("a gadget needs at least one input")
    for side, ports in ("inputs", gadget.inputs), ("outputs", gadget.outputs):
        for name, count in Counter(port.name for port in ports).items():
            if count > 1:
                raise InputError(f"{count} {side} share the name {name!r}")
    for index, port in enumerate(gadget.outputs):
        if isinstance(port.x, tuple) == isinstance(port.y, tuple):
            raise InputError(
                f"outputs[{index}] must be a line for bodies to cross: give one of x and y as a number, "
                "and the other as [least, greatest]"
            )


def _check_geometry(gadget: Gadget) -> None:
    for index, body in enumerate(gadget.surroundings):
        if body.kind != "terrain":
            raise InputError(f"surroundings[{index}] is a {body.kind}; surroundings are terrain")
    if not gadget.bodies:
        raise InputError("a gadget needs at least one body")
    level = gadget.level  # which checks ids and materials
    try:
        level.material(gadget.ball.material)
    except KeyError:
        raise InputError(f"the ball has the unknown material {gadget.ball.material!r}") from None


def _check_contract(gadget: Gadget) -> None:
    if not 1 <= len(gadget.contract) <= MAX_TRANSITIONS:
        raise InputError(f"a contract needs 1 to {MAX_TRANSITIONS} transitions, not {len(gadget.contract)}")
    inputs, states, pigs = [port.name for port in gadget.inputs], gadget.states, gadget.level.pigs
    seen: dict[tuple[str, str], int] = {}
    for index, row in enumerate(gadget.contract):
        place = f"contract[{index}]: "
        _known(place, "input", [row.input], inputs)
        _known(place, "output", row.fires + row.one_of, [port.name for port in gadget.outputs])
        if row.one_of and not gadget.noise:
            raise InputError(f"{place}one_of needs chance; give the gadget some noise")
        _known(place, "pig", row.kills, pigs)
        _known(place, "state", [row.next or row.state], states)
        if (first := seen.setdefault((row.state, row.input), index)) != index:
            raise InputError(
                f"{place}contract[{first}] already says what {row.input!r} does in {row.state!r}"
            )
    for state in states:
        for name in inputs:
            if (state, name) not in seen:
                raise InputError(
                    f"the contract does not say what the input {name!r} does in the state {state!r}; "
                    'add a transition, with "allowed": false if it never comes'
                )
    reached = [states[0]]
    for state in reached:  # grows as it goes
        reached += {str(row.next) for row in gadget.contract if row.state == state} - set(reached)
    for state in states:
        if state not in reached:
            raise InputError(f"no transitions lead from the first state, {states[0]!r}, to {state!r}")
    if not any(row.allowed for row in gadget.contract):
        raise InputError("the contract allows no input, so there is nothing to verify")
