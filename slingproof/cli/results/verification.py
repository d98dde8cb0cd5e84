"""What `verify` prints: the verdict in plain words, and then each step as a question with its answer."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from birdsim.wording import counted

if TYPE_CHECKING:
    from birdsim.verdicts import Finding
    from reductions.result import Verification

QUESTIONS = {
    "account": "Is the level made of gadgets that work?",
    "shelter": "Are the entrances the only way in for a bird?",
    "choices": "Can the birds give each variable either value?",
    "equivalence": "Do the pigs stand for the formula?",
    "unsatisfiability": "Does every assignment leave a pig alive?",
    "netlist": "Are the gates wired as the problem needs?",
    "game": "Do the gates give the problem's answer?",
    "replay": "Does the game go as it should?",
    "independence": "Does each shot kill just the pigs that it should?",
    "hostile": "Does the level withstand shots that try to cheat?",
    "proofs": "Does the checker accept the proofs?",
}
_MOST_LITERALS, _MOST_SHOTS = 100, 20


def lines(result: "Verification", report: Path | None) -> list[str]:
    told = [f"{result.verdict}: {result.headline}", *_explanation(result), *_particulars(result)]
    told += [f"report: {report}"] if report else []
    for title, cross_check in ("Steps", False), ("Cross-checks, which the verdict does not rest on", True):
        steps = (each for each in result.findings if each.cross_check == cross_check)
        told += _section(title, [line for step in steps for line in _step(step, step.detail in told)])
    omissions = [each for each in result.omissions if each != result.composition.reason]
    return [*told, *_section("Assumed", list(result.assumptions)), *_section("Not done", omissions)]


def _explanation(result: "Verification") -> list[str]:
    """What was found, and what that rests on."""
    if result.verdict == "unknown":
        cause = next(each for each in result.findings if each.holds is None)
        return [cause.detail, "So the level is neither confirmed nor refuted."]
    if result.verdict == "refuted":
        if result.basis == "simulated" and result.counterexample and result.counterexample.shots:
            return [result.findings[-1].detail, "This happened in the simulator, and can be replayed."]
        return [result.findings[-1].detail]
    subject = f"problem ({result.variant}, {counted(result.birds, 'bird')})"
    if formula := result.formula:
        size = f"{counted(formula.variables, 'variable')}, {counted(len(formula.clauses), 'clause')}"
        subject = f"formula ({size})"
    if result.composition.basis == "proved":
        basis = "The logic is proved, and so are the gadgets, in a model of the physics."
    else:
        basis = "The logic is proved. The gadgets were tested by trials, and are not proved."
    return [f"The level encodes the {subject}. {_outcome(result)}", basis]


def _outcome(result: "Verification") -> str:
    if not result.satisfiable:
        if result.formula:
            return "Whatever shots are fired, a pig survives."
        return "No way of shooting is sure to kill the pig."
    if not result.physics:
        return "The winning game was worked out from the gadgets, and was not simulated in full."
    if result.formula:
        return f"A game of {counted(result.shots_replayed, 'shot')} killed every pig in the simulator."
    return f"A winning strategy was played in the simulator, in {counted(len(result.games), 'game')}."


def _particulars(result: "Verification") -> Iterator[str]:
    formula, best, example = result.formula, result.best, result.counterexample
    if result.encoding_note:
        yield result.encoding_note
    shown = {
        "assignment": result.assignment,
        "best assignment found": best and best.assignment,
        "differing assignment": example and example.assignment,
    }
    for name, values in shown.items():
        if formula and values:
            named = " ".join(map(formula.name, values[:_MOST_LITERALS]))
            yield f"{name}: {named}{_more(len(values) - _MOST_LITERALS)}"
    shots = (result.verdict != "verified" and result.certificate.shots) or ()
    for number, shot in enumerate(shots[:_MOST_SHOTS], 1):
        more = _more(len(shots) - _MOST_SHOTS) if number == _MOST_SHOTS else ""
        yield f"winning shot: angle {shot.angle}, speed {shot.speed}{more}"


def _more(count: int) -> str:
    return f" and {count:,} more (--json lists them)" if count > 0 else ""


def _step(step: "Finding", told: bool) -> list[str]:
    answer = "Not decided" if step.holds is None else f"{'Yes' if step.holds else 'No'} ({step.basis})"
    question = f"{QUESTIONS.get(step.step, f'Does the step {step.step} hold?')} {answer}"
    return [f"{question}, as said above."] if told else [f"{question}.", f"  {step.detail}"]


def _section(title: str, lines: list[str]) -> list[str]:
    return [f"{title}:", *(f"  {line}" for line in lines)] if lines else []
