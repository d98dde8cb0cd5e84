"""The results about gadgets, as lines for people and as keys for `--json`."""

import dataclasses
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from slingproof.cli.output import Result

if TYPE_CHECKING:
    from gadgets.model.gadget import Gadget
    from gadgets.proof.prove import GadgetProof
    from gadgets.verify.margins import Margin, Margins
    from gadgets.verify.passage import Arrival
    from gadgets.verify.sequence import SequenceReplay
    from gadgets.verify.tuning import Tuning
    from gadgets.verify.verify import GadgetVerification


def of_entry(gadget: "Gadget") -> Result:
    inputs, outputs = ([port.name for port in ports] for ports in (gadget.inputs, gadget.outputs))
    keys = {"description": gadget.description, "inputs": inputs, "outputs": outputs, "states": gadget.states}
    return Result("listed", None, [gadget.description], dict(keys))


def of_gadget(gadget: "Gadget", output: str | None) -> Result:
    ports = [("in", port) for port in gadget.inputs] + [("out", port) for port in gadget.outputs]
    rows = [
        (
            row.state,
            row.input,
            " or ".join(row.one_of) or _listed(row.fires),
            _listed(row.kills),
            str(row.next),
        )
        if row.allowed
        else (row.state, row.input, "not allowed", "", "")
        for row in gadget.contract
    ]
    lines = [
        gadget.description or gadget.name,
        *_table([(side, port.name, port.carrier, port.describe()) for side, port in ports]),
        *_table([("state", "input", "fires", "kills", "next"), *rows]),
        *([f"wrote {output}"] if output else []),
    ]
    keys = {"inputs": gadget.inputs, "outputs": gadget.outputs, "contract": gadget.contract, "output": output}
    return Result("shown", None, lines, {"name": gadget.name, **keys})


def of_verification(result: "GadgetVerification", written: Sequence[Path]) -> Result:
    failure, engine = result.counterexample, result.conditions.engine
    words = {
        "verified": "the gadget kept its contract in every trial",
        "refuted": "the gadget breaks its contract",
        "unknown": "the trials did not decide",
    }
    lines = [f"{result.verdict}: {words[result.verdict]} ({result.basis}, {engine})", result.reason]
    if failure and failure.arrivals:
        lines += ["the shortest such sequence found:", *_arrivals(failure.arrivals)]
    if result.machine:
        rows = [
            (row.state, row.input, _listed(row.fires), _listed(row.kills), row.next or "?", str(row.trials))
            for row in result.machine
        ]
        lines += ["what the gadget did:"]
        lines += _table([("state", "input", "fires", "kills", "next", "trials"), *rows], "  ")
    lines += (f"seen at {name}: {envelope.describe()}" for name, envelope in result.observed.items())
    if written:
        lines.append(f"wrote {' and '.join(map(str, written))}")
    elif failure:
        lines.append("--out DIR writes the failure as a file that replays, and as a picture.")
    keys = {
        "reason": result.reason,
        "engine": engine,
        "counterexample": failure and failure.arrivals,
        "machine": result.machine,
        "observed": result.observed,
        "trials": result.trials,
        "configurations": result.configurations,
        "load": result.load,
        "written": [str(path) for path in written],
    }
    return Result(result.verdict, result.basis, lines, dict(keys))


def of_proof(result: "GadgetProof", written: Sequence[Path | str]) -> Result:
    failure, loss = result.counterexample, result.loss
    lines = [
        "unknown" if result.verdict == "unknown" else f"{result.verdict} ({result.basis})",
        result.reason,
    ]
    if failure and failure.arrivals:
        constants = failure.conditions
        under = f" at {constants.gravity:g} times the gravity and {constants.friction:g} times the friction"
        under *= (constants.gravity, constants.friction) != (1, 1)
        lines += [f"the sequence that fails in {constants.engine}{under}:", *_arrivals(failure.arrivals)]
    if loss:
        lines += [f"starting from: {loss.start.describe()}", f"the proof is lost at: {loss.box.describe()}"]
    lines += (f"at {name}, always: {envelope.describe()}" for name, envelope in result.enclosures.items())
    lines += [f"wrote {' and '.join(map(str, written))}"] if written else []
    keys = {
        "reason": result.reason,
        "gravity": result.ranges.gravity,
        "friction": result.ranges.friction,
        "boxes": result.certificate and result.certificate.boxes,
        "enclosures": result.enclosures,
        "capacity": result.theorem and result.theorem.capacity,
        "counterexample": failure and failure.arrivals,
        "conditions": failure and failure.conditions,
        "loss": loss and loss._asdict(),
        "outside_model": result.outside_model,
        "written": [str(path) for path in written],
    }
    return Result(result.verdict, result.basis, lines, dict(keys))


def of_replay(replay: "SequenceReplay", output: str | None) -> Result:
    reason = replay.fault.message if replay.fault else "The contract is kept in this sequence."
    lines = [f"{replay.verdict} ({replay.basis}, {replay.sequence.conditions.engine})", reason]
    steps = list(zip(replay.sequence.arrivals, replay.passages[1:], strict=False))
    for line, (_, passage) in zip(_arrivals(arrival for arrival, _ in steps), steps, strict=True):
        lines.append(f"{line}: {passage.reaction}")
    passages = [
        {
            "input": arrival.input,
            **passage.reaction._asdict(),
            "events": [event._asdict() for event in passage.turn.events],
        }
        for arrival, passage in steps
    ]
    lines += [f"wrote {output}"] if output else []
    return Result(
        replay.verdict, replay.basis, lines, {"reason": reason, "passages": passages, "output": output}
    )


def of_margins(result: "Margins") -> Result:
    lines = [f"{result.verdict} ({result.basis})", result.reason]
    if result.margins:
        lines += _table([("constant", "holds", "required", "fails at"), *map(_margin_row, result.margins)])
    margins = [dataclasses.asdict(margin) | {"met": margin.met} for margin in result.margins]
    return Result(result.verdict, result.basis, lines, {"reason": result.reason, "margins": margins})


def of_tuning(result: "Tuning", start: dict[str, float], output: str) -> Result:
    from gadgets.verify.margins import RUNGS

    def width(value: float | None) -> str:
        return "broken" if value is None else f"{value:g}" + " or more" * (value == RUNGS[-1])

    lines = [f"{result.verdict} ({result.basis})", result.reason]
    if result.values:
        rows = [(name, f"{start[name]:g}", f"{value:g}") for name, value in result.values.items()]
        widths = ("margin, in required margins", width(result.width_before), width(result.width))
        lines += _table([("", "before", "after"), *rows, widths])
        lines.append(f"wrote {output}, the best of {result.candidates} candidates")
    keys = {
        "reason": result.reason,
        "values": result.values,
        "width": result.width,
        "width_before": result.width_before,
        "candidates": result.candidates,
        "output": output if result.values else None,
    }
    return Result(result.verdict, result.basis, lines, dict(keys))


def _margin_row(margin: "Margin") -> tuple[str, ...]:
    def number(value: float) -> str:
        if margin.constant == "placement":
            return f"{1000 * value:.3g} mm"
        return f"{'+' if margin.constant == 'restitution' else '×'}{value:.3g}"

    failures = [
        number(each.value) + "?" * (each.verdict == "unknown")
        for each in margin.probes
        if each.verdict != "verified"
    ]
    return (
        margin.constant.replace("_", " "),
        f"{number(margin.least)} to {number(margin.greatest)}",
        " to ".join(map(number, margin.required or ())) or "-",
        ", ".join(failures) or "none tried",
    )


def _arrivals(arrivals: Iterable["Arrival"]) -> list[str]:
    return [f"  {number}. {each.input} ({each.motion})" for number, each in enumerate(arrivals, 1)]


def _listed(names: Iterable[str]) -> str:
    return ", ".join(names) or "-"


def _table(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
