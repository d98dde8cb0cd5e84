"""A sequence of inputs with all that is needed to play it again: its file, and its replay."""

from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.files.document import Format, to_plain
from birdsim.files.text import StrPath
from birdsim.physics.scene import Scene
from birdsim.record import Record
from birdsim.verdicts import Basis, Verdict
from gadgets.model.files import plain_gadget
from gadgets.model.gadget import Gadget
from gadgets.verify.conditions import Conditions
from gadgets.verify.passage import Arrival, Harness, Passage, Violation


class InputSequence(Record, frozen=True, kw_only=True):
    """Each body arrives once the one before has left or come to rest."""

    arrivals: Annotated[tuple[Arrival, ...], Meta(max_length=10_000)]
    conditions: Conditions = Conditions()
    gadget: Gadget

    def __post_init__(self) -> None:
        state = self.gadget.states[0]
        for index, arrival in enumerate(self.arrivals):
            try:
                if names := self.gadget.input(arrival.input).excess(arrival.motion):
                    raise InputError(f"its {names[0]} lies outside the envelope of {arrival.input!r}")
                if not (row := self.gadget.transition(state, arrival.input)).allowed:
                    raise InputError(f"the contract does not allow {arrival.input!r} in the state {state!r}")
            except InputError as error:
                raise InputError(f"arrivals[{index}]: {error}") from None
            state = row.next or state

    def __repr__(self) -> str:
        return f"<InputSequence for {self.gadget.name}: {', '.join(each.input for each in self.arrivals)}>"


SEQUENCE = Format("slingproof-gadget-inputs", 1, InputSequence)


@dataclass(frozen=True)
class SequenceReplay:
    """The verdict is about this one sequence."""

    verdict: Verdict
    fault: Violation | None
    passages: tuple[Passage, ...]  # the gadget standing alone, and then one for each arrival up to a fault
    sequence: InputSequence
    scene: Scene
    basis: Basis = "simulated"

    def __repr__(self) -> str:
        return f"<SequenceReplay: {self.verdict} after {len(self.passages) - 1} inputs>"


def read_sequence(path: StrPath) -> InputSequence:
    """Read the file of a failure. Raises `InputError`."""
    return SEQUENCE.read(path)


def sequence_text(sequence: InputSequence) -> str:
    return SEQUENCE.text(to_plain(sequence) | {"gadget": plain_gadget(sequence.gadget)})


def play_sequence(sequence: InputSequence, deadline: Deadline = NEVER) -> SequenceReplay:
    gadget, state = sequence.gadget, sequence.gadget.states[0]
    harness = Harness(gadget, sequence.conditions, [arrival.input for arrival in sequence.arrivals])
    passages = [harness.stand(deadline)]
    for arrival in sequence.arrivals:
        if passages[-1].fault:
            break
        promise = gadget.transition(state, arrival.input)
        passages.append(harness.send(passages[-1].turn.state, arrival, promise, deadline))
        state = promise.next or state
    fault = passages[-1].fault
    verdict: Verdict = "verified" if not fault else "unknown" if fault.kind == "restless" else "refuted"
    return SequenceReplay(verdict, fault, tuple(passages), sequence, harness.scene)
