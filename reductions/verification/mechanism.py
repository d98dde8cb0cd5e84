"""Judges the level as a machine: it stands still, offers one choice per variable, and has no other way in."""

from collections import Counter
from collections.abc import Sequence

from birdsim.verdicts import Counterexample, Finding, failed
from birdsim.wording import counted, some
from formal.cnf import Formula
from reductions.verification.choices import (
    assignment_of,
    exclusions,
    expected_kills,
    literal_at,
    same_variable,
)
from reductions.verification.evidence import Composition, Observation, Run, Survey

# What no finding establishes, and every claim that a level cannot be won needs.
ASSUMPTIONS = (
    "A shot that was not tried kills no more than the one that was tried at the same entrance.",
    "Shots do not interact in the orders that were not sampled.",
)
# What is left of them once the level is composed of verified gadgets.
COMPOSED_ASSUMPTIONS = (
    "A shot outside a variable's envelope, if it was not tried, kills no more than one inside it.",
    "A gadget keeps its contract between the points at which it was tried, and with more spent birds in it.",
)
_SAME_MOUTH = 0.5  # m; the outline of the terrain gives a mouth only roughly


def stands(survey: Survey) -> Finding:
    if survey.overlaps:
        pairs = some([f"{a} with {b}" for a, b in survey.overlaps])
        return failed("stands", "proved", Counterexample("overlap", f"Bodies overlap: {pairs}."))
    if survey.moved or not survey.at_rest:
        what = f"these move or are hit: {some(survey.moved)}" if survey.moved else "it never comes to rest"
        return failed("stands", "simulated", Counterexample("moves", f"Left untouched, {what}."))
    return Finding("stands", "simulated", True, "Untouched, the level stands still, and no bodies overlap.")


def offers_choices(observation: Observation, formula: Formula) -> Finding:
    def fault(counterexample: Counterexample) -> Finding:
        return failed("choices", "simulated", counterexample)

    entrances, variables = observation.entrances, formula.variables
    if restless := [entrance for entrance in entrances if not entrance.at_rest]:
        detail = f"The level never comes to rest after a bird at x = {restless[0].x:.1f}."
        return Finding("choices", "simulated", None, detail)
    if len(entrances) != 2 * variables:
        message = (
            f"Birds set something off in {counted(len(entrances), 'well')}, "
            f"but a formula with {counted(variables, 'variable')} needs {2 * variables:,} entrances."
        )
        if not (shelter := sheltered(observation)).holds:  # a well that was not found may still be there
            return Finding("choices", "simulated", None, f"{message} {shelter.detail}")
        return fault(Counterexample("entrances", message))
    for run in observation.pairs:
        if same_variable(*run.entrances) and run.kills[1]:
            first, second = (formula.name(literal_at(index)) for index in run.entrances)
            pig, shots = run.kills[1][0], observation.shots(run.entrances)
            message = f"A variable can be set twice: after a bird at {first}, one at {second} kills {pig}."
            return fault(Counterexample("set-twice", message, pig=pig, shots=shots))
    if observation.survey.birds < variables:
        message = (
            f"The level has {counted(observation.survey.birds, 'bird')} "
            f"for {counted(variables, 'variable')}, so no assignment can be played in full."
        )
        return fault(Counterexample("birds", message))
    for a, rivals in enumerate(exclusions(observation)):
        if strangers := sorted(b for b in rivals if not same_variable(a, b)):
            first, second = formula.name(literal_at(a)), formula.name(literal_at(strangers[0]))
            message = f"Two variables are tied: after a bird at {first}, one at {second} kills nothing."
            return fault(Counterexample("interaction", message, shots=observation.shots((a, strangers[0]))))
    if not observation.probed:
        detail = (
            f"Rehearsed birds found {counted(len(entrances), 'entrance')}, two for each variable. "
            "What each kills, and that a second bird does nothing, is read from the gadgets' contracts."
        )
        return Finding("choices", "sampled", True, detail)
    detail = (
        f"Birds found {counted(len(entrances), 'entrance')}, two for each variable. "
        f"In {counted(len(observation.pairs), 'trial')}, a second bird at a variable killed nothing."
    )
    return Finding("choices", "simulated", True, detail)


def composed(observation: Observation, composition: Composition) -> Finding:
    """For a level that fits. Where birds were fired too, they must have done what the contracts say."""
    entrances, wirings = observation.entrances, composition.entrances
    if len(entrances) != len(wirings):
        detail = f"Composition gives {counted(len(wirings), 'entrance')}, but birds found {len(entrances):,}."
        return Finding("composition", "sampled", None, detail)
    for entrance, wiring in zip(entrances, wirings, strict=True):
        if abs(entrance.x - wiring.x) > _SAME_MOUTH or set(entrance.kills) != set(wiring.kills):
            detail = (
                f"Composition and probing disagree: by the contracts, the entrance at x = {wiring.x:.1f} "
                f"kills {some(wiring.kills) or 'nothing'}, but a bird at x = {entrance.x:.1f} killed "
                f"{some(entrance.kills) or 'nothing'}."
            )
            return Finding("composition", "sampled", None, detail)
    agreement = " Every probe did as the contracts say." if observation.probed else ""
    return Finding("composition", "sampled", True, composition.reason + agreement)


def surprise(observation: Observation, runs: Sequence[Run], step: str) -> Finding | None:
    """The first run in which a bird did not kill just what it kills alone, if there is one."""
    rivals = exclusions(observation)
    for run in runs:
        expected = expected_kills(observation, rivals, run.entrances)
        for number, (killed, predicted) in enumerate(zip(run.kills, expected, strict=False), 1):
            if odd := sorted(predicted.symmetric_difference(killed)):
                alone, now = ("kills", "spares") if odd[0] in predicted else ("spares", "kills")
                message = (
                    f"Shots interact: shot {number} {alone} {odd[0]} when fired alone, but {now} it here."
                )
                fired = run.entrances[:number]
                example = Counterexample(
                    "interaction", message, assignment_of(fired), pig=odd[0], shots=observation.shots(fired)
                )
                return failed(step, "simulated", example)
        if not run.at_rest:
            return Finding(
                step, "simulated", None, f"The level never comes to rest after shot {len(run.kills)}."
            )
    return None


def independent(observation: Observation, samples: Sequence[Run]) -> Finding:
    detail = (
        f"In {counted(len(samples), 'random assignment')} played in random order, "
        "every bird killed exactly the living pigs of the clauses it satisfies."
    )
    found = surprise(observation, [*observation.pairs, *samples], "independence")
    return found or Finding("independence", "sampled", True, detail)


def sheltered(observation: Observation) -> Finding:
    """Holds if each entrance leads to one body, which its bird breaks, and no path leads to any other.

    A body that is only pushed carries the bird's speed and direction into the level, and may be pushed again.
    """
    exposed = set(observation.survey.exposed)
    triggers = [exposed.intersection(entrance.moves) for entrance in observation.entrances]
    owners = Counter(body for bodies in triggers if len(bodies) == 1 for body in bodies)
    if loose := [body for body in observation.survey.exposed if owners[body] != 1]:
        detail = f"Terrain does not keep birds from {some(loose)}, so shots that were not tried may matter."
        return Finding("shelter", "proved", None, detail)
    if unbroken := [body for entrance in observation.entrances for body in entrance.unbroken]:
        detail = f"The bird that was tried only pushes {some(unbroken)}, so another shot may do more."
        return Finding("shelter", "simulated", None, detail)
    detail = (
        "Terrain keeps birds, on any path, from every movable body but the one that breaks in each entrance."
    )
    return Finding("shelter", "proved", True, detail)
