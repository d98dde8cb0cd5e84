"""`GadgetNetlist`: parts and links, from which a level, a contract or a larger gadget is made."""

from collections.abc import Iterable
from numbers import Real

from birdsim.errors import InputError
from birdsim.level import Level
from birdsim.record import MAX_COORDINATE
from birdsim.shapes import Point
from formal.cnf import Formula
from gadgets.library import NAMES, catalogue_gadget, is_entrance, pipes
from gadgets.model.gadget import MAX_TRANSITIONS, Gadget, Transition
from gadgets.netlist.behaviour import (
    ContractDifference,
    behaviour_of,
    contract_of,
    first_difference,
    formula_of,
)
from gadgets.netlist.products import gadget_of, level_of
from gadgets.netlist.schematic import OUTSIDE, Pin, Schematic

_PIG = "pig"
_LONGEST_NAME = 60


class GadgetNetlist:
    """Gadgets whose outputs are linked to inputs. A port is written as `part.port`.

    Wires, crossovers, fan-outs, merges and adapters are inserted where they are needed, unless the parts are
    placed by hand. [Netlists](netlists.md) is the guide.

    Examples:
        >>> import slingproof
        >>> net = slingproof.GadgetNetlist()
        >>> net.add("x", "variable")
        >>> net.add("target", "pig")
        >>> net.connect("x.true", "target.in")
        >>> net.level().pigs
        ('target',)
    """

    def __init__(self) -> None:
        self._gadgets: dict[str, Gadget] = {}
        self._pigs: dict[str, None] = {}
        self._links: dict[tuple[Pin, Pin], None] = {}
        self._places: dict[str, Point] = {}

    def __repr__(self) -> str:
        return f"<GadgetNetlist: {len(self._gadgets) + len(self._pigs)} parts, {len(self._links)} links>"

    def add(self, name: str, part: Gadget | str, at: Point | None = None) -> None:
        """Add a part.

        Args:
            name: A new name without a dot. A pig has it as its id.
            part: A gadget; `"variable"`, with the outputs `true` and `false`; or `"pig"`, with the input
                `in`. For placing by hand there are also `"pipe"`, `"left-bend"`, `"right-bend"`, `"merge"`,
                `"crossover"`, `"fan-out"` and `"bin"`.
            at: Where its origin lies, in metres. Either all parts have a place, or none has.

        Raises:
            InputError: If the name is taken, or the part or the place is not valid.
            TypeError: If the part is neither a gadget nor a string.
        """
        _check_name(name, "part")
        if name in self._gadgets or name in self._pigs:
            raise InputError(f"there is a part {name!r} already")
        if not isinstance(part, Gadget | str):
            raise TypeError(f"a part is a Gadget or a string such as 'variable', not {type(part).__name__}")
        if isinstance(part, str) and part != _PIG and part not in pipes.PARTS:
            known = ", ".join([_PIG, *pipes.PARTS])
            raise InputError(f"there is no part {part!r:.60}; give a Gadget, or one of: {known}")
        if at is not None:
            self._places[name] = _place(name, at)
        if part == _PIG:
            self._pigs[name] = None
        else:
            self._gadgets[name] = pipes.PARTS[part]() if isinstance(part, str) else part

    def connect(self, output: str, input: str) -> None:
        """Link an output to an input. Either may have several links.

        Args:
            output: Such as `"x.true"`.
            input: Such as `"gate.a"`.

        Raises:
            InputError: If there is no such port.
        """
        self._links[self._pin(output, "output"), self._pin(input, "input")] = None

    def input(self, name: str, port: str) -> None:
        """Let an input of the netlist feed an input of a part. One name may feed several.

        Args:
            name: The netlist's input.
            port: Such as `"gate.a"`.

        Raises:
            InputError: If there is no such port.
        """
        _check_name(name, "port")
        self._links[(OUTSIDE, name), self._pin(port, "input")] = None

    def output(self, name: str, port: str) -> None:
        """Let an output of a part feed an output of the netlist. Several may feed one name.

        Args:
            name: The netlist's output.
            port: Such as `"gate.out"`.

        Raises:
            InputError: If there is no such port.
        """
        _check_name(name, "port")
        self._links[self._pin(port, "output"), (OUTSIDE, name)] = None

    @property
    def gadgets(self) -> list[Gadget]:
        """The parts that `verify` must be given to recognise the level: your own, and any in a housing."""
        stock = {build() for build in pipes.PARTS.values()}
        stock.update(map(catalogue_gadget, NAMES if self._places else ()))  # else they stand in housings
        return [gadget for gadget in dict.fromkeys(self._gadgets.values()) if gadget not in stock]

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its variables, as they were added."""
        return tuple(self._schematic().entrances)

    def formula(self) -> Formula:
        """Compute which values of the variables kill every pig, if each part keeps its contract.

        Returns:
            A CNF over `variables`. It takes no physics, and no level is built.

        Raises:
            InputError: If some shots send a part a ball that it does not allow, if the netlist has inputs of
                its own, or if the order of shots matters in too large a game.
        """
        return formula_of(self._schematic())

    def level(self, *, max_speed: float | None = None) -> Level:
        """Build the level. The variables stand from left to right as they were added, each true well first.

        Args:
            max_speed: The slingshot's strength in m/s; it is then raised as high as that needs. By default it
                is as strong as the level needs.

        Returns:
            The level, with one bird for each variable.

        Raises:
            InputError: If a link cannot fit, with both ports and the quantity that is out of range; if two
                balls of one bird could meet; or if the netlist has inputs or outputs of its own.
        """
        return level_of(self._schematic(), max_speed)

    def contract(self) -> tuple[Transition, ...]:
        """Compute the contract that the netlist implements if each part keeps its own.

        Returns:
            The transitions, with as few states as possible. The inputs are the netlist's, and the wells of
            its variables, such as `x.true`. An input is not allowed if it sends a part a ball that the
            part's contract does not allow.

        Raises:
            InputError: If there is no input, the result depends on timing, or there are too many states.
        """
        return contract_of(behaviour_of(self._schematic()))

    def difference(
        self, specification: "Gadget | GadgetNetlist | Iterable[Transition]"
    ) -> ContractDifference | None:
        """Compare the netlist with a specification, on every sequence of inputs that the latter allows.

        Args:
            specification: A contract, or a gadget or netlist that has one. The names of states do not matter.

        Returns:
            A shortest sequence on which they differ, or None if there is none.

        Raises:
            InputError: If the specification is incomplete or has other inputs, and as for `contract`.
            TypeError: If it is no contract.
        """
        if isinstance(specification, GadgetNetlist):
            specification = specification.contract()
        rows = specification.contract if isinstance(specification, Gadget) else specification
        listed = list(rows) if isinstance(rows, Iterable) else [rows]
        if not all(isinstance(row, Transition) for row in listed):
            raise TypeError("a specification is a Gadget, a GadgetNetlist, or a list of Transitions")
        return first_difference(behaviour_of(self._schematic()), listed)

    def as_gadget(self, name: str) -> Gadget:
        """Route the netlist into one gadget, which can be verified, written, and used as a part.

        Args:
            name: The gadget's name.

        Returns:
            A gadget with standard ports, and with the contract that `contract` computes.

        Raises:
            InputError: If the netlist has variables or places or too long a contract, and as for `level`.
        """
        _check_name(name, "gadget")
        if len(contract := self.contract()) > MAX_TRANSITIONS:
            raise InputError(
                f"the contract has {len(contract):,} transitions; a gadget's limit is {MAX_TRANSITIONS:,}"
            )
        return gadget_of(self._schematic(), name, contract)

    def _schematic(self) -> Schematic:
        return Schematic(dict(self._gadgets), tuple(self._pigs), tuple(self._links), dict(self._places))

    def _pin(self, text: str, side: str) -> Pin:
        part, dot, port = text.partition(".") if isinstance(text, str) else ("", "", "")
        if not dot:
            raise InputError(f"a port is written as part.port, such as 'x.true', not {text!r:.60}")
        if gadget := self._gadgets.get(part):
            if side == "input" and is_entrance(gadget):
                raise InputError(f"{text}: only birds enter {part}, so no link can lead there")
            names = [each.name for each in (gadget.inputs if side == "input" else gadget.outputs)]
        elif part in self._pigs:
            names = ["in"] * (side == "input")
        else:
            raise InputError(f"{text:.60}: there is no part {part!r:.60}; add it first")
        if port not in names:
            hint = f"its {side}s are: {', '.join(names)}" if names else "it has none"
            raise InputError(f"{part} has no {side} {port!r:.60}; {hint}")
        return part, port


def _check_name(name: object, what: str) -> None:
    if not isinstance(name, str) or not 0 < len(name) <= _LONGEST_NAME or "." in name:
        raise InputError(
            f"a {what}'s name has 1 to {_LONGEST_NAME} characters and no dot, unlike {name!r:.70}"
        )


def _place(name: str, at: object) -> Point:
    numbers = list(at) if isinstance(at, Iterable) else []
    if len(numbers) != 2 or not all(
        isinstance(each, Real) and abs(float(each)) <= MAX_COORDINATE for each in numbers
    ):
        raise InputError(f"the place of {name} must be two numbers, x and y in metres, not {at!r:.60}")
    return float(numbers[0]), float(numbers[1])
